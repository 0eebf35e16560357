"""The search that the LP leads, by turns with neighbourhoods that the LP suggests."""

import cython
from cython.cimports.fzn_hcsp.engine.types import equals, plain
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.search.branching.pseudo_costs import PseudoCosts
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

from fzn_hcsp.optimise.branch_and_bound import BranchAndBound

# These count failures.
DIVE_LENGTH = cython.declare(i64, 10)
FIRST_RUN_LENGTH = cython.declare(i64, 100)
NEIGHBOURHOOD_LENGTH = cython.declare(i64, 50)  # and a tenth of a run's
RUN_GROWTH = cython.declare(f64, 1.5)
AGREEMENT = cython.declare(f64, 1e-3)


def strategy_with_lp(search: Search, incumbent: Incumbent, probes_objective: bool) -> Strategy:
    """Gives the search its LP, which leads unless an annotation does."""
    search.lp_due_at = INFINITY
    if incumbent.cost < INFINITY:
        incumbent.demand_better(search)
    search.run(INFINITY, 0)  # to a fixpoint
    if not search.is_exhausted and not search.engine.is_creeping:
        if (brancher := search.attach_lp(False)) is not None:
            return BranchAndCut(search, incumbent, cython.cast(PseudoCosts, brancher))
    return BranchAndBound(search, incumbent, probes_objective)


@cython.final
@cython.cclass
class BranchAndCut(Strategy):
    """It dives once. Then each run of the complete search is followed by a neighbourhood."""

    brancher: PseudoCosts
    known_cost: i64  # the incumbent's, when the search last heard of it
    turn_end: i64  # in failures
    run_length: i64
    is_aside: bool  # in the dive or a neighbourhood, which a solution ends

    def __init__(self, search: Search, incumbent: Incumbent, brancher: PseudoCosts) -> None:
        self.search, self.incumbent, self.brancher = search, incumbent, brancher
        search.restarts.conflicts_left, search.learning_switch = INFINITY, None
        self.known_cost, self.run_length = incumbent.cost, FIRST_RUN_LENGTH
        brancher.dives, self.is_aside, self.turn_end = True, True, search.failures + DIVE_LENGTH

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        search = self.search
        self._hear()
        outcome = search.run(work, self.turn_end - search.failures)
        if outcome == Outcome.SOLVED:
            self.incumbent.offer(search)
        has_ended: bool = outcome == Outcome.REFUTED or search.failures >= self.turn_end
        if has_ended or (outcome == Outcome.SOLVED and self.is_aside):
            self._next_turn()
        self.incumbent.learn_bound(search)
        return 0

    @cython.cfunc
    def _hear(self) -> cython.void:
        if self.incumbent.cost < self.known_cost:
            self.known_cost = self.incumbent.cost
            self.incumbent.demand_better(self.search)

    @cython.cfunc
    def _next_turn(self) -> cython.void:
        self._hear()
        self.search.rewind()
        self.brancher.dives = False
        has_both: bool = self.known_cost < INFINITY and not self.brancher.lp.root_values.empty()
        self.is_aside = has_both and not self.is_aside
        if self.is_aside:
            self.turn_end = self.search.failures + NEIGHBOURHOOD_LENGTH + self.run_length // 10
            self._keep_agreed_values()
        else:
            self.turn_end = self.search.failures + self.run_length
            self.run_length = cython.cast(i64, self.run_length * RUN_GROWTH)

    @cython.cfunc
    def _keep_agreed_values(self) -> cython.void:
        """RINS, after Danna, Rothberg and Le Pape: those of the best solution and the root's LP."""
        search, lp = self.search, self.brancher.lp
        for var in lp.program.columns:
            if var >> 1 < self.incumbent.values.size() and var >> 1 != search.cost.var >> 1:
                value = self.incumbent.values[var >> 1]
                if abs(lp.root_values[var] - value) < AGREEMENT:
                    search.assumptions.add_wish(equals(plain(var), value))
