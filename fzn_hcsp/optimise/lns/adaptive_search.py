"""Adaptive large-neighbourhood search. A neighbourhood is a set of assumptions.

Each kind of neighbourhood, an *arm*, is drawn by its recent successes per unit of work. It frees
more when it is refuted, and fewer when it runs out of failures.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    NONE,
    Literal,
    Summand,
    Var,
    at_most,
    equals,
    guard_literal,
    opposite,
    plain,
    within,
)
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, random_below, vector
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.lns.neighbourhoods import Graph, Picker
from cython.cimports.fzn_hcsp.optimise.lns.walk import Walk
from cython.cimports.fzn_hcsp.optimise.objective import objective_as_sum
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.propagators.types import Difference
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Arm, Keep, Outcome, Pick

FAILURES = cython.declare(i64, 50)  # for one neighbourhood
DRAWS_PER_FAILURE = cython.declare(i64, 10)  # that many vain draws in a row allow one more
FIRST_SHARE = cython.declare(f64, 0.15)
FIRST_STEP = cython.declare(f64, 1.6)
LAST_STEP = cython.declare(f64, 1.08)
STEP_DECAY = cython.declare(f64, 0.85)
MEMORY = cython.declare(f64, 0.99)  # of an arm's record, at each of its draws
PRIOR_GAIN = cython.declare(f64, 0.2)
DRIFT_AFTER = cython.declare(i64, 20)  # vain draws, after which some look for an equal solution
DRIFT_PERCENT = cython.declare(i64, 50)


@cython.final
@cython.cclass
class NeighbourhoodSearch(Strategy):
    by_values: Picker
    by_order: Picker
    precedences: vector[Difference]  # those with a Boolean
    terms: vector[Summand]  # of the objective
    arms: vector[Arm]
    percent_kept: i32  # by the model's own neighbourhood, which is then the only one; else -1
    walk: Walk
    kept: vector[Literal]  # scratch
    # The draw under way:
    arm: i32
    failures_left: i64

    def __init__(self, search: Search, incumbent: Incumbent) -> None:
        self.search, self.incumbent = search, incumbent
        self.walk, self.is_incomplete = Walk(incumbent), True
        search.engine.propagate()
        relaxation = search.model.plan.relaxation
        self.percent_kept = -1 if relaxation is None else relaxation.percent
        for var, weight in objective_as_sum(search)[0].items():
            self.terms.push_back(Summand(min(weight, INFINITY), var))
        graph = Graph(search)
        self.by_values = Picker(search, graph, _decision_variables(search))
        self.by_order = Picker(search, graph, self._list_precedences())
        self._add_arms(Keep.VALUES, self.by_values)
        self._add_arms(Keep.ORDER, self.by_order)
        self.is_done = self.arms.empty()

    @cython.cfunc
    def _list_precedences(self) -> list[int]:
        """Returns the variables that they order."""
        ends: set[int] = set()
        d = self.search.engine.domains
        for c in self.search.variables.differences.constraints:
            if c.guard != ALWAYS and min(d.width(c.a), d.width(c.b)) > 1 and d.width(c.guard) > 0:
                self.precedences.push_back(c)
                ends.update((c.a & ~1, c.b & ~1))
        return sorted(ends)

    @cython.cfunc
    def _add_arms(self, keep: i32, picker: Picker) -> cython.void:
        if self.percent_kept >= 0:
            if keep == Keep.VALUES and not picker.subjects.empty():
                self.arms.push_back(Arm(Pick.SCATTERED, keep, False, 0, 1, 0, 0))
        elif picker.subjects.size() > 2:
            for pick in range(Pick.COSTLY + (self.terms.size() > 1)):
                for is_soft in range(2):
                    self.arms.push_back(
                        Arm(pick, keep, is_soft == 1, FIRST_SHARE, FIRST_STEP, 0, 0)
                    )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        search = self.search
        work_before = search.work()
        if self.failures_left <= 0:
            self._draw()
        failures_before = search.failures
        outcome = search.run(work, self.failures_left)
        self.failures_left -= search.failures - failures_before
        self.arms[self.arm].cost += search.work() - work_before + 1
        if outcome != Outcome.PAUSED or self.failures_left <= 0:
            self.failures_left = 0
            self._conclude(outcome)
        self.incumbent.learn_bound(search)
        return 0

    @cython.cfunc
    def _below(self, limit: i64) -> i64:
        return random_below(cython.address(self.search.random), limit)

    @cython.cfunc
    def _draw(self) -> cython.void:
        search, incumbent = self.search, self.incumbent
        search.rewind()
        self.walk.begin_draw()
        search.engine.require(within(search.cost, incumbent.bound, self.walk.ceiling()))
        search.follow(cython.address(self.walk.values))
        self.arm = self._choose_arm()
        self.failures_left = FAILURES + self.walk.vain_draws // DRAWS_PER_FAILURE
        arm = self.arms[self.arm]
        picker = self.by_values if arm.keep == Keep.VALUES else self.by_order
        term = self._costly_term() if arm.pick == Pick.COSTLY else NONE
        count = self._count(arm, picker.subjects.size())
        picker.pick(arm.pick, count, cython.address(self.walk.values), term)
        self._assume_aim(picker, term)
        self._list_kept(arm.keep, picker)
        for index in range(self.kept.size() if arm.is_soft else 0):
            other = self._below(index + 1)
            self.kept[index], self.kept[other] = self.kept[other], self.kept[index]
        for literal in self.kept:
            if arm.is_soft:
                search.assumptions.add_wish(literal)
            else:
                search.assumptions.add(literal)

    @cython.cfunc
    def _count(self, arm: Arm, subjects: i32) -> i32:
        if self.percent_kept < 0:
            return min(max(cython.cast(i32, arm.share * subjects + 0.5), 2), subjects)
        count: i32 = 0
        for _ in range(subjects):
            count += self._below(100) >= self.percent_kept
        return count

    @cython.cfunc
    def _choose_arm(self) -> i32:
        """Work goes to each arm in proportion to its successes per unit of work."""
        best: i32 = 0
        best_score: f64 = -1
        for index in range(self.arms.size()):
            arm = self.arms[index]
            score = (arm.gain + PRIOR_GAIN) / (arm.cost + 1) * (1 + self._below(1000))
            if score > best_score:
                best, best_score = index, score
        return best

    @cython.cfunc
    def _value(self, var: Var) -> i64:
        return -self.walk.values[var >> 1] if var & 1 else self.walk.values[var >> 1]

    @cython.cfunc
    def _costly_term(self) -> Var:
        """Drawn in proportion to what it costs above its least. NONE if none does."""
        chosen: Var = NONE
        total: f64 = 0
        for term in self.terms:
            excess: f64 = self._value(term.var) - self.search.engine.domains.lb(plain(term.var))
            if excess > 0:
                total += excess * term.coefficient
                if total * self._below(1 << 30) < excess * term.coefficient * (1 << 30):
                    chosen = term.var
        return chosen

    @cython.cfunc
    def _assume_aim(self, picker: Picker, term: Var) -> cython.void:
        """A step down; or else a different solution, along a plateau or after a kick."""
        assumptions, walk = self.search.assumptions, self.walk
        is_drifting: bool = walk.vain_draws >= DRIFT_AFTER and self._below(100) < DRIFT_PERCENT
        if not is_drifting or picker.freed.empty():
            assumptions.add(at_most(self.search.cost, walk.cost - 1))
        else:
            limit = walk.limit() if walk.wants_kick() else walk.cost
            assumptions.add(at_most(self.search.cost, limit))
            if term == NONE:
                number = picker.freed[self._below(picker.freed.size())]
                assumptions.add(opposite(equals(plain(2 * number), walk.values[number])))
        if term != NONE:
            assumptions.add(at_most(plain(term), self._value(term) - 1))

    @cython.cfunc
    def _list_kept(self, keep: i32, picker: Picker) -> cython.void:
        self.kept.clear()
        if keep == Keep.VALUES:
            for var in picker.subjects:
                if not picker.is_free[var >> 1]:
                    self.kept.push_back(equals(plain(var), self.walk.values[var >> 1]))
            return
        for c in self.precedences:
            if self.walk.values[c.guard >> 1] == c.guard & 1:
                if not picker.is_free[c.a >> 1] and not picker.is_free[c.b >> 1]:
                    self.kept.push_back(guard_literal(c.guard))

    @cython.cfunc
    def _conclude(self, outcome: i32) -> None:
        arm = cython.address(self.arms[self.arm])
        for index in range(self.arms.size()):
            self.arms[index].gain *= MEMORY
            self.arms[index].cost *= MEMORY
        if outcome == Outcome.SOLVED and self.incumbent.offer(self.search):
            arm.gain += 1
            self.progress += 1
        elif outcome == Outcome.SOLVED:
            self.walk.move_to(self.search.values(), self.search.engine.domains.ub(self.search.cost))
        elif outcome == Outcome.REFUTED:
            arm.share = min(arm.share * arm.step, 1.0)
        else:
            arm.share = max(arm.share / arm.step, 1e-4)
        arm.step = LAST_STEP + (arm.step - LAST_STEP) * STEP_DECAY


@cython.cfunc
def _decision_variables(search: Search) -> list[int]:
    """Those that the model relaxes, or else searches, or else shows; or else all. Not the cost."""
    model, d = search.model, search.engine.domains
    plan = model.plan
    for lists in (
        [] if plan.relaxation is None else [plan.relaxation.operands],
        [phase.operands for phase in plan.phases],
        [output.operands for output in model.outputs],
    ):
        found = [
            search.variables.literal(operand).var for operands in lists for operand in operands
        ]
        found = [var for var in found if d.width(var) > 0 and var >> 1 != search.cost.var >> 1]
        if found:
            return found
    return [var for var in range(2, search.model_end, 2) if var >> 1 != search.cost.var >> 1]
