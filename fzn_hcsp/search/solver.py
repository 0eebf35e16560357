"""The solver, as its users see it: a stream of checked solutions."""

import cython
from cython.cimports.fzn_hcsp.engine.types import opposite
from cython.cimports.fzn_hcsp.model.model import Model, Solution
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64
from cython.cimports.fzn_hcsp.posting.loader import Witness
from cython.cimports.fzn_hcsp.search.portfolio import Portfolio
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.strategy import Strategy
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.model.bounds import close_domains
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.model.truth import check_solution

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

SIZES = ("variables", "intVariables", "boolVariables", "propagators", "peakDepth")


@cython.final
@cython.cclass
class Solver:
    has_assumed_bounds: bool
    settings: Settings
    search: Search
    portfolio: Portfolio | None  # when optimising with learning
    poll: "Callable[[], None] | None"
    is_started: bool
    is_assuming: bool
    best_cost: i64
    outcome: i32  # of the last stretch of search

    def __init__(self, model: Model, settings: Settings, proof: Witness | None = None) -> None:
        """`proof` is a new `ProofWriter`; see `conclude_proof`."""
        settings = settings if proof is None else settings.for_proof()
        self.has_assumed_bounds = close_domains(model, not settings.proves)
        self.settings, self.best_cost = settings, INFINITY
        self.search = Search(model, settings, 0, proof)
        if model.direction and self.search.learns:
            self.portfolio = Portfolio(self.search, settings)

    @property
    def assumed_bounds(self) -> bool:
        """Whether an unbounded variable was confined to ±MAX_VALUE."""
        return self.has_assumed_bounds

    def next_solution(self) -> Solution | None:
        """The next distinct, or strictly better, solution; None once there is no other."""
        self.is_started = True
        solution = self._find() if self.portfolio is None else self._improve(self.portfolio)
        if solution is not None:
            model = self.search.model
            check_solution(model, solution)
            self.best_cost = min(self.best_cost, solution.value(model.objective) * model.direction)
            if self.portfolio is None:  # there is nothing left to prove
                self.search.witness, self.search.analysis.journal.is_kept = None, False
        return solution

    def conclude_proof(self) -> bool:
        """Ends the proof, if the search has shown unsatisfiability or optimality. Says if so."""
        search, portfolio = self.search, self.portfolio
        cost = INFINITY if portfolio is None else portfolio.incumbent.cost
        is_optimal: bool = search.engine.domains.root_lb(search.cost) >= cost
        witness = search.witness
        if witness is None or not (search.is_exhausted or is_optimal):
            return False
        search.witness, search.analysis.journal.is_kept = None, False
        witness.conclude(cost)
        return True

    def assume(self, conditions: list[tuple[int, int, int, bool]]) -> None:
        """Has `next_solution` look for just one solution, whatever its objective, in which each
        `(operand, lo, hi, inside)` holds. Only if every search so far was under assumptions.
        """
        if self.is_started and not self.is_assuming:
            raise ValueError("a solver that has listed or improved solutions cannot assume")
        search = self.search
        self.is_assuming, self.portfolio, self.outcome = True, None, Outcome.PAUSED
        search.learns = True
        search.rewind()
        for operand, lo, hi, is_inside in conditions:
            lo, hi = (
                max(min(lo, MAX_VALUE + 1), -MAX_VALUE),
                min(max(hi, -MAX_VALUE - 1), MAX_VALUE),
            )
            literal = search.variables.condition(operand, lo, hi)
            search.assumptions.add(literal if is_inside else opposite(literal))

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

    def set_poll(self, poll: "Callable[[], None] | None") -> None:
        """`poll` is called every few milliseconds. It may raise, and the search can then go on."""
        self.poll = poll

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
        return figures

    @cython.cfunc
    def _searches(self) -> list[Search]:
        if self.portfolio is None:
            return [self.search]
        return [cython.cast(Strategy, strategy).search for strategy in self.portfolio.strategies]

    @cython.cfunc
    def _find(self) -> Solution | None:
        search = self.search
        if self.outcome == Outcome.SOLVED and self.is_assuming:
            return None
        if self.outcome == Outcome.SOLVED:
            search.leave_solution()
        while True:
            self.outcome = Outcome.PAUSED  # in case the run is interrupted
            self.outcome = search.run(self.settings.slice_work, INFINITY)
            if self.outcome != Outcome.PAUSED:
                return search.variables.solution() if self.outcome == Outcome.SOLVED else None
            if self.poll is not None:
                self.poll()

    @cython.cfunc
    def _improve(self, portfolio: Portfolio) -> Solution | None:
        incumbent = portfolio.incumbent
        while incumbent.unreported is None and incumbent.bound < incumbent.cost:
            if self.poll is not None:
                self.poll()
            portfolio.advance()
        solution, incumbent.unreported = incumbent.unreported, None
        return solution
