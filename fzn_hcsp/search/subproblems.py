"""Searches subproblems, and says at any pause what is left of them as other subproblems.

A subproblem is a conjunction of engine literals, so it means the same to every search of one model
under the same settings. Its conditions are assumed where possible, and all that is learned then
serves the next subproblem too. A search that closes branches cannot go back, and is built anew.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import Literal, Source, at_most, opposite, plain, within
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.model.settings import Settings

LiteralFields = list[int]  # the fields of a `Literal`
Subproblem = list[LiteralFields]

WORK_PER_STEP = cython.declare(i64, 20000)


@cython.final
@cython.cclass
class Explorer:
    settings: Settings
    search: Search
    assumes: bool
    waiting: list[Subproblem]  # the last is next
    current: list[LiteralFields] | None  # None between two subproblems
    cost: i64  # only solutions that cost less are wanted
    first_bound: i64
    is_used: bool  # the search has entered a subproblem
    counts: dict[str, int]  # of searches that are gone

    def __init__(self, model: FlatModel, settings: Settings) -> None:
        """The model's domains must be closed."""
        if settings.learning == "none":  # the LP would branch on variables that others lack
            settings = settings.changed(lp="off")
        settings = settings.changed(is_final=False)
        self.settings, self.search = settings, Search(model, settings)
        self.assumes = self.search.learns and not settings.all_solutions
        self.first_bound = self.search.engine.domains.root_lb(self.search.cost)
        self.waiting, self.cost, self.counts = [], INFINITY, {}

    def assign(self, subproblems: list[Subproblem]) -> None:
        """Drops what it was doing."""
        self.waiting, self.current = list(subproblems), None

    def is_done(self) -> bool:
        return self.current is None and not self.waiting

    def demand_below(self, cost: i64) -> None:
        if cost >= self.cost:
            return
        self.cost = cost
        self.search.tree.goal = at_most(self.search.cost, cost - 1)
        if self.assumes and self.current is not None:
            self._assume()

    def step(self) -> list[int] | None:
        """Searches for a moment. Returns the values of a solution, if it comes to a new one."""
        if self.current is None:
            self._enter(self.waiting.pop())
        if not self.assumes and self.search.tree.floor == 0:
            self._leave_root()
        elif self._run(INFINITY) == Outcome.SOLVED:
            return self._take_solution()
        return None

    def remainder(self) -> list[Subproblem]:
        """Disjoint subproblems with all that is left, the larger first. The search can go on."""
        if self.current is not None:
            self._run(0)  # a branch that was just closed may have failed
        if self.current is None:
            return list(self.waiting)
        return self.waiting + (self._halves() if self.assumes else self._open_branches())

    def bound(self) -> int:
        """Of the whole problem: no solution that is still wanted costs less."""
        if self.assumes:
            return self.search.engine.domains.root_lb(self.search.cost)
        return self.first_bound

    def statistics(self) -> dict[str, int]:
        figures = self.search.statistics()
        names = ("nodes", "failures", "restarts", "propagations", "nogoods", "lpSolves")
        return {name: self.counts.get(name, 0) + figures[name] for name in names}

    @cython.cfunc
    def _enter(self, subproblem: list[LiteralFields]) -> None:
        self.current = subproblem
        if self.assumes:
            self._assume()
            return
        if self.is_used:
            self.counts = self.statistics()
            self.search = Search(self.search.model, self.settings)
        self.is_used = True
        for condition in subproblem:
            self.search.engine.require(_literal(condition))
        self._require_improvement()

    @cython.cfunc
    def _conditions(self) -> list[LiteralFields]:
        return list(self.current or [])

    @cython.cfunc
    def _assume(self) -> None:
        self.search.rewind()
        self._require_improvement()
        for condition in self._conditions():
            self.search.assumptions.add(_literal(condition))

    @cython.cfunc
    def _require_improvement(self) -> None:
        if self.cost < INFINITY:
            self.search.tree.goal = at_most(self.search.cost, self.cost - 1)
            self.search.engine.require(self.search.tree.goal)

    @cython.cfunc
    @cython.exceptval(-1)
    def _run(self, failures: i64) -> i32:
        outcome = self.search.run(WORK_PER_STEP, failures)
        if outcome in (Outcome.EXHAUSTED, Outcome.REFUTED):
            self.current = None
        return outcome

    @cython.cfunc
    def _leave_root(self) -> None:
        """The root keeps no trail, so branches are closed under a decision that says nothing."""
        search = self.search
        if self._run(0) != Outcome.PAUSED or search.engine.is_creeping:
            return
        d, shown = search.engine.domains, cython.address(search.projection.shown)
        x = plain(0 if shown.empty() else shown.back())  # a non-output would suggest repeats
        d.open_level()
        search.tree.decisions.push_back(within(x, d.lb(x), d.ub(x)))
        search.tree.floor = 1

    @cython.cfunc
    def _take_solution(self) -> list[int] | None:
        search = self.search
        solution: Solution = search.variables.solution()
        cost = search.engine.domains.ub(search.cost)
        is_wanted: bool = cost < self.cost
        if self.assumes:
            values = search.values()
            search.follow(cython.address(values))
        else:
            search.leave_solution()
        if search.model.direction:
            self.demand_below(cost)
        elif self.assumes:
            self.assign([])  # one solution is all that was asked for
        return list(solution.values) if is_wanted else None

    @cython.cfunc
    def _halves(self) -> list[Subproblem]:
        """By the first decision that is the search's own."""
        conditions = self._conditions()
        for decision in self.search.tree.decisions:
            if decision.var < self.search.model_end and _condition(decision) not in conditions:
                return [
                    [*conditions, _condition(opposite(decision))],
                    [*conditions, _condition(decision)],
                ]
        return [conditions]

    @cython.cfunc
    def _open_branches(self) -> list[Subproblem]:
        """The other side of each decision down to the closed branches, and of one more."""
        tree, path = self.search.tree, self._conditions()
        branches = []
        for level in range(1, min(tree.floor + 1, self._last_level_to_split()) + 1):
            if level > 1:
                decision = tree.decisions[level - 1]
                branches.append([*path, _condition(opposite(decision))])
            path += self._decided_at(level)
        return [*branches, path]

    @cython.cfunc
    def _last_level_to_split(self) -> i32:
        """Once the outputs are fixed, both sides of a decision could list the same solution."""
        search = self.search
        d = search.engine.domains
        for var in search.projection.shown:
            if d.width(var) > 0:
                return d.level()
        return search.projection.level() if self.settings.all_solutions else d.level()

    @cython.cfunc
    def _decided_at(self, level: i32) -> list[LiteralFields]:
        """The level's decision, and the opposites of the branches closed under it.

        Condensing makes decisions of implied changes too, even to this search's own variables.
        """
        d = self.search.engine.domains
        end: i32 = d.level_starts[level] if level < d.level() else d.changes.size()
        conditions = []
        for position in range(d.level_starts[level - 1], end):
            change = d.changes[position]
            if change.reason.source == Source.DECISION and change.var < self.search.model_end:
                hi = change.hi if change.is_hole else INFINITY
                conditions.append([change.var, False, change.lo, hi])
        return conditions


@cython.cfunc
@cython.exceptval(check=True)
def _literal(condition: list[int]) -> Literal:
    var, is_inside, lo, hi = condition
    return Literal(var, is_inside != 0, lo, hi)


@cython.cfunc
def _condition(literal: Literal) -> list[int]:
    return [literal.var, literal.inside, literal.lo, literal.hi]
