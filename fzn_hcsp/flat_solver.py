"""The solver, as its users see it: a stream of checked solutions."""

import cython
from cython.cimports.fzn_hcsp.engine.types import View, equals, negated, opposite
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.types import is_variable, payload, variable
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, as_bytes, i32, i64
from cython.cimports.fzn_hcsp.optimise.portfolio import Portfolio
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.posting.proof_logger import ProofLogger
from cython.cimports.fzn_hcsp.search.exchange import Exchange
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.model.semantics import check_solution, solution_of
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.finite_domains import ClosedModel

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_hcsp.optimise.local_search.jumps import LocalSearch
    from fzn_hcsp.search.assumed_range import AssumedRange, Condition

WORK_PER_POLL = cython.declare(i64, 20000)
SLICES_BEFORE_LOCAL_SEARCH = cython.declare(i64, 10)
SIZES = ("variables", "intVariables", "boolVariables", "propagators", "peakDepth")
HUGE_WIDTH = cython.declare(i64, 1 << 32)  # an end of such a domain is no likely value


class Paused(Exception):
    """`next_solution` has found nothing yet, and may be called again."""


@cython.final
@cython.cclass
class FlatSolver:
    assumed_range: "AssumedRange | None"  # if an unbounded variable had to be confined
    conditions: "list[Condition]"  # being assumed
    stated: FlatModel  # by which `allocation.guard` finds what to free
    settings: Settings
    search: Search
    portfolio: Portfolio | None  # when optimising with learning
    poll: "Callable[[], None] | None"
    local_search: "LocalSearch | None"  # takes turns while there is no solution
    local_due_at: i64  # in the complete search's work
    pauses: bool  # after each poll
    is_started: bool
    is_assuming: bool
    wants_one: bool  # so a solution is the last
    best_cost: i64  # of the solutions given out
    latest: Solution | None  # of them
    heard: Solution | None  # from another process, if there is no objective
    told: Solution | None  # to other processes
    outcome: i32  # of the last stretch of search

    def __init__(
        self, model: FlatModel, settings: Settings, proof: ProofLogger | None = None
    ) -> None:
        """`proof` is a new `ProofWriter`; see `conclude_proof`."""
        settings = settings if proof is None else settings.for_proof()
        settings = settings.for_plan(model.plan)
        closed = ClosedModel(model, settings)
        self.assumed_range = assumed_range_of(closed)
        self.stated, self.settings, self.best_cost = model, settings, INFINITY
        self.search = Search(closed.model, settings, proof)
        if model.direction and self.search.learns:
            self.portfolio = Portfolio(self.search, settings)
        self.local_due_at = INFINITY
        if settings.takes_any_solution(model.plan) and self.search.learns:
            self.local_due_at = SLICES_BEFORE_LOCAL_SEARCH * settings.slice_work

    @property
    def assumed_bounds(self) -> bool:
        """Whether an unbounded variable was confined to ±MAX_VALUE."""
        return self.assumed_range is not None

    @property
    def is_unbounded(self) -> bool:
        """Whether the objective is shown to have no bound. Then no more solutions are given."""
        return self.assumed_range is not None and self.assumed_range.is_unbounded

    def is_conclusive(self) -> bool:
        """After None for an answer: whether that holds beyond ±MAX_VALUE too. It may search."""
        if self.assumed_range is None:
            return True
        if not self.is_assuming:
            return self.assumed_range.is_complete(self.search.work())
        core = [self.conditions[index] for index in self.core()]
        return self.assumed_range.is_refuted(core, self.search.work())

    def next_solution(self) -> Solution | None:
        """The next distinct, or strictly better, solution; None once there is no other."""
        self.is_started = True
        if self.is_unbounded:
            return None
        solution = self._find() if self.portfolio is None else self._improve(self.portfolio)
        if solution is not None:
            model = self.search.model
            check_solution(model, solution)
            self.latest = solution
            self.best_cost = min(self.best_cost, solution.value(model.objective) * model.direction)
            if self.assumed_range is not None and not self.is_assuming:
                self.assumed_range.note_solution(solution)
            if self.portfolio is None:  # there is nothing left to prove
                self.search.proof_logger, self.search.analysis.journal.is_kept = None, False
        return solution

    def conclude_proof(self) -> bool:
        """Ends the proof, if the search has shown unsatisfiability or optimality. Says if so."""
        search, portfolio = self.search, self.portfolio
        cost = INFINITY if portfolio is None else portfolio.incumbent.cost
        is_optimal: bool = search.engine.domains.root_lb(search.cost) >= cost
        proof_logger = search.proof_logger
        if proof_logger is None or not (search.is_exhausted or is_optimal):
            return False
        search.proof_logger, search.analysis.journal.is_kept = None, False
        proof_logger.conclude(cost)
        return True

    def assume(self, conditions: "list[Condition]") -> None:
        """Has `next_solution` look for just one solution, whatever its objective, in which each
        `(operand, lo, hi, inside)` holds. Only if every search so far was under assumptions.
        """
        if self.is_started and not self.is_assuming:
            raise ValueError("a solver that has listed or improved solutions cannot assume")
        search = self.search
        self.is_assuming, self.portfolio, self.outcome = True, None, Outcome.PAUSED
        self.wants_one = search.learns = True
        self.conditions = conditions
        search.rewind()
        for operand, lo, hi, is_inside in conditions:
            lo, hi = (
                max(min(lo, MAX_VALUE + 1), -MAX_VALUE),
                min(max(hi, -MAX_VALUE - 1), MAX_VALUE),
            )
            literal = search.variables.condition(operand, lo, hi)
            search.assumptions.add(literal if is_inside else opposite(literal))

    def extend(self, model: FlatModel) -> bool:
        """Goes on with a model that has more at its end, as `search.growth.grow` describes. Only if
        every search so far was under assumptions. False if that model needs a new solver.
        """
        from fzn_hcsp.search.growth import can_grow, grow

        if self.is_started and not self.is_assuming:
            raise ValueError("a solver that has listed or improved solutions cannot be extended")
        if self.search.model is not self.stated or not can_grow(self.search, model):
            return False
        grow(self.search, model)
        return True

    def hint(self, pairs: list[tuple[int, int]]) -> None:
        """Replaces the warm start, for the next search under assumptions."""
        search, warm_start = self.search, self.search.warm_start
        search.rewind()
        warm_start.hints.clear()
        warm_start.next, warm_start.is_suspended = 0, False
        for operand, value in pairs:
            if search.variables.is_made(operand):
                warm_start.hints.push_back(equals(search.variables.view(operand), value))
                self._prefer(search.variables.view(operand), value)

    def follow(self, solution: Solution, is_lasting: bool) -> None:
        """Heads for a solution of this model or a smaller one: from now on, or just at first."""
        search = self.search
        search.rewind()
        search.activity.follows_solution = is_lasting
        search.warm_start.is_suspended |= is_lasting
        for number in range(min(solution.values.size(), search.model.variables.size())):
            if search.variables.is_made(variable(number)):
                self._prefer(search.variables.view(variable(number)), solution.values[number])

    def prefer_ends(self, pairs: list[tuple[int, bool]]) -> None:
        """Heads at first for each operand's lower bound, or its upper if it comes with True."""
        search, d = self.search, self.search.engine.domains
        search.rewind()
        for operand, is_upper in pairs:
            if search.variables.is_made(operand):
                x = search.variables.view(operand)
                if d.width(x.var) <= HUGE_WIDTH:
                    self._prefer(x, d.ub(x) if is_upper else d.lb(x))

    def start_from(self, solution: Solution, floor: int | None) -> None:
        """Spares an optimisation what is known: a solution, and that none costs less than `floor`.

        It is passed over if either model has variables that presolve added.
        """
        model = self.search.model
        is_alike: bool = model is self.stated and solution.values.size() == model.variables.size()
        if is_alike and self.portfolio is not None:
            check_solution(model, solution)
            self.hear(_pack(solution), -INFINITY if floor is None else floor, b"")

    def least(self, sign: i32, operand: i64) -> int:
        """A lower bound on `sign * operand` that holds under any assumptions."""
        variables = self.search.variables
        if variables.is_made(operand) or not is_variable(operand):
            x = variables.view(operand)
            return self.search.engine.domains.root_lb(x if sign > 0 else negated(x))
        record = variables.model.variables[payload(operand)]
        return record.lo if sign > 0 else -record.hi

    def work(self) -> int:
        return self.search.work()

    def core(self) -> list[int]:
        """After None for an answer: the indices of some conditions that cannot all hold."""
        indices = []
        if self.outcome == Outcome.REFUTED:
            for index in self.search.assumptions.core():
                indices.append(index)
        return sorted(indices)

    def bound(self) -> int:
        """No solution has a better objective."""
        search = self.search
        bound = search.engine.domains.root_lb(search.cost)
        if self.best_cost < INFINITY:
            bound = INFINITY if search.is_exhausted else bound
            bound = bound if self.portfolio is None else max(bound, self.portfolio.incumbent.bound)
        return min(bound, self.best_cost) * search.model.direction

    def share_clauses(self) -> None:
        """Has `news` include short learned clauses. Not when listing solutions, or for a proof."""
        search = self.search
        search.exchange = Exchange(search.analysis.database, search.model_end, search.fingerprint)

    def news(self) -> tuple[bytes | None, int, bytes]:
        """For the `hear` of other solvers of the same problem: a solution, if there is a new one,
        a bound on the cost, and clauses. The last two may rest on all the solutions told so far.
        """
        search = self.search
        best, bound = self.latest, INFINITY if search.is_exhausted else -INFINITY
        if self.portfolio is not None:
            best, bound = self.portfolio.incumbent.best, self.portfolio.incumbent.bound
        solution = None if best is None or best is self.told else _pack(best)
        self.told = best
        return solution, bound, b"" if search.exchange is None else search.exchange.send()

    def hear(self, solution: bytes | None, bound: i64, clauses: bytes) -> None:
        """Takes in another solver's `news`, with none left out before it but clauses."""
        search = self.search
        if search.exchange is not None:
            search.exchange.receive(clauses)
        if self.portfolio is not None:
            incumbent = self.portfolio.incumbent
            if solution is not None:
                incumbent.adopt(_unpack(solution), search)
            incumbent.bound = min(max(incumbent.bound, bound), incumbent.cost)
        elif solution is not None:
            self.heard = _unpack(solution)
        elif bound == INFINITY:
            search.is_exhausted = True

    def set_poll(self, poll: "Callable[[], None] | None") -> None:
        """`poll` is called every few milliseconds. It may raise, and the search can then go on."""
        self.poll = poll

    def keep_pausing(self) -> None:
        """Has `next_solution` raise Paused every few milliseconds."""
        self.pauses = True

    def log_learned(self, count: int, log: "Callable[[str], None]") -> None:
        """Has the first `count` learned constraints written out, in the outputs' names."""
        self.search.log_learned(count, log)

    def failures(self) -> int:
        return sum([cython.cast(Search, search).failures for search in self._searches()])

    def statistics(self) -> dict[str, int]:
        """The sizes are those of the complete search, and the counts those of all."""
        figures = self.search.statistics()
        for search in self._searches()[1:]:
            for name, value in search.statistics().items():
                figures[name] += 0 if name in SIZES else value
        figures["localMoves"] = 0 if self.local_search is None else self.local_search.count_moves()
        return figures

    def sizes(self) -> dict[str, int]:
        """Of the model, and of what presolve left of it."""
        return self.search.sizes()

    def keep_tallies(self) -> None:
        self.search.engine.keeps_tallies = True

    def tallies(self) -> dict[str, tuple[int, int, int]]:
        """By class of propagator in the complete search: runs, prunings, and uses in conflicts."""
        engine = self.search.engine
        found = {}
        for kind, number in engine.kinds.items():
            tally = engine.tallies[number]
            found[kind.__name__] = tally.runs, tally.prunings, tally.uses
        return found

    @cython.cfunc
    def _prefer(self, x: View, value: i64) -> cython.void:
        d = self.search.engine.domains
        if x.var > 1:
            self.search.activity.prefer(x, min(max(value, d.lb(x)), d.ub(x)))

    @cython.cfunc
    def _searches(self) -> list[Search]:
        if self.portfolio is None:
            return [self.search]
        return [cython.cast(Strategy, strategy).search for strategy in self.portfolio.strategies]

    @cython.cfunc
    def _find(self) -> Solution | None:
        search = self.search
        if self.outcome == Outcome.SOLVED and self.wants_one:
            return None
        if self.outcome == Outcome.SOLVED:
            search.leave_solution()
        while True:
            self.outcome = Outcome.PAUSED  # in case the run is interrupted
            self.outcome = search.run(min(self.settings.slice_work, WORK_PER_POLL), INFINITY)
            if self.outcome != Outcome.PAUSED:
                return search.variables.solution() if self.outcome == Outcome.SOLVED else None
            if search.work() >= self.local_due_at:
                self._search_locally()
            if self.poll is not None:
                self.poll()
            if self.heard is not None:
                self.wants_one, self.outcome = True, Outcome.SOLVED
                return self.heard
            if self.pauses:
                raise Paused

    @cython.cfunc
    def _search_locally(self) -> None:
        if self.local_search is None:
            from fzn_hcsp.optimise.local_search.jumps import LocalSearch

            self.local_search = LocalSearch(self.search.model, self.settings.seed)
        if not self.local_search.is_possible():
            self.local_search, self.local_due_at = None, INFINITY
        elif (solution := self.local_search.take_turn(self.search.work())) is not None:
            check_solution(self.search.model, solution)
            self.hear(_pack(solution), -INFINITY, b"")

    @cython.cfunc
    def _improve(self, portfolio: Portfolio) -> Solution | None:
        incumbent = portfolio.incumbent
        while incumbent.cost >= self.best_cost and incumbent.bound < incumbent.cost:
            portfolio.advance(min(self.settings.slice_work, WORK_PER_POLL))
            if incumbent.cost == INFINITY and self.search.work() >= self.local_due_at:
                self._search_locally()
            if self.poll is not None:
                self.poll()
            if self.pauses and incumbent.cost >= self.best_cost:
                raise Paused
        return incumbent.best if incumbent.cost < self.best_cost else None


def assumed_range_of(closed: ClosedModel) -> "AssumedRange | None":
    if not closed.is_cut:
        return None
    from fzn_hcsp.search.assumed_range import AssumedRange

    return AssumedRange(closed, _decide)


def _decide(model: FlatModel, work: i64, eliminates: bool) -> bool | None:
    """Whether it has a solution within ±MAX_VALUE; None if that takes more than `work`."""
    settings = Settings(strengthens=eliminates)
    search = Search(ClosedModel(model, settings).model, settings)
    outcome = search.run(work, INFINITY)
    if outcome == Outcome.SOLVED:
        check_solution(search.model, search.variables.solution())
    return None if outcome == Outcome.PAUSED else outcome == Outcome.SOLVED


@cython.cfunc
def _pack(solution: Solution) -> bytes:
    return as_bytes(cython.address(solution.values))


@cython.cfunc
def _unpack(packed: bytes) -> Solution:
    return solution_of(memoryview(packed).cast("q").tolist())
