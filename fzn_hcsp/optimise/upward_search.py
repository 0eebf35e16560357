"""Search upward from the lower bound: assume that the cost is barely above it.

Each refutation raises the bound. So tight a cost can also lead to a solution where none was known.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import at_most
from cython.cimports.fzn_hcsp.native import INFINITY, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

EASY = cython.declare(i64, 200)  # failures; beside a tenth of all so far
LAST_STEPS = cython.declare(i64, 1)  # of the gap, which are the complete search's own question


@cython.final
@cython.cclass
class UpwardSearch(Strategy):
    goal: i64  # the cost being assumed at most
    step: i64  # how many costs that allows
    started: i64  # the search's failures when it began

    def __init__(self, search: Search, incumbent: Incumbent) -> None:
        self.search, self.incumbent, self.goal, self.step = search, incumbent, INFINITY, 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        search, incumbent = self.search, self.incumbent
        if not incumbent.bound <= self.goal < incumbent.cost:
            self._aim()
        outcome = search.run(work, INFINITY)
        effort, easy = search.failures - self.started, EASY + search.failures // 10
        if outcome == Outcome.SOLVED:
            self.progress += incumbent.offer(search)
        elif outcome == Outcome.REFUTED:
            self.step, self.goal = self.step * (2 if effort < easy else 1), INFINITY
        elif self.step > 1 and effort > 4 * easy:
            self.step, self.goal = self.step // 2, INFINITY
        self.raise_bound()
        self.is_done = incumbent.cost <= incumbent.bound + LAST_STEPS
        return 0

    @cython.cfunc
    def _aim(self) -> cython.void:
        search, incumbent = self.search, self.incumbent
        incumbent.demand_better(search)
        d = search.engine.domains
        self.step = max(min(self.step, (d.ub(search.cost) - d.lb(search.cost) + 1) // 2), 1)
        self.goal, self.started = d.lb(search.cost) + self.step - 1, search.failures
        search.assumptions.add(at_most(search.cost, self.goal))
