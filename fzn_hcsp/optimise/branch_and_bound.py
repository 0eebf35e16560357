"""The complete search: branch and bound, in steps that grow while improvements come easily."""

import cython
from cython.cimports.fzn_hcsp.engine.types import at_most
from cython.cimports.fzn_hcsp.native import INFINITY, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

PATIENCE = cython.declare(i64, 100)  # failures: the most for an objective probe, or an easy one
WARM_UP = cython.declare(i64, 2)  # easy improvements in a row before the first objective probe


@cython.final
@cython.cclass
class BranchAndBound(Strategy):
    probes_objective: bool  # may assume more than the least improvement
    known_cost: i64  # the incumbent's, when the search last heard of it
    known_bound: i64
    step: i64  # the improvement being assumed; 1 assumes nothing
    started: i64  # the search's failures when it began
    streak: i64

    def __init__(self, search: Search, incumbent: Incumbent, probes_objective: bool) -> None:
        self.search, self.incumbent, self.probes_objective = search, incumbent, probes_objective
        self.known_cost, self.known_bound, self.step = INFINITY, -INFINITY, 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        search, incumbent = self.search, self.incumbent
        if incumbent.cost < self.known_cost or incumbent.bound > self.known_bound:
            _aim(self, self.step)
        failures = self.started + PATIENCE - search.failures if self.step > 1 else INFINITY
        outcome = search.run(work, failures)
        is_easy: bool = search.failures < self.started + PATIENCE
        if outcome == Outcome.SOLVED:
            incumbent.offer(search)
            self.streak = self.streak + 1 if is_easy else 0
            if self.probes_objective and self.streak > WARM_UP:
                self.step = 2 * (self.known_cost - incumbent.cost)
        elif self.step > 1 and (outcome == Outcome.REFUTED or not is_easy):
            self.streak = 0
            _aim(self, self.step // 4)
        incumbent.learn_bound(search)
        self.known_bound = incumbent.bound
        return 0


@cython.cfunc
def _aim(strategy: BranchAndBound, step: i64) -> cython.void:
    search, incumbent = strategy.search, strategy.incumbent
    if incumbent.cost == INFINITY:
        return
    incumbent.demand_better(search)
    strategy.known_cost, strategy.started = incumbent.cost, search.failures
    strategy.step = max(min(step, (incumbent.cost - incumbent.bound + 1) // 2), 1)
    if strategy.step > 1:
        search.assumptions.add(at_most(search.cost, incumbent.cost - strategy.step))
