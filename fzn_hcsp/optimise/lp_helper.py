"""A second complete search, with the LP, whose share of the work follows what the LP is worth."""

import cython
from cython.cimports.fzn_hcsp.lp.propagator import LpPropagator
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.search.search import Search

from fzn_hcsp.optimise.branch_and_cut import strategy_with_lp

MAX_SHARE = cython.declare(f64, 16)
MIN_SHARE = cython.declare(f64, 0.02)
SHARE_AT_FULL_CLOSURE = cython.declare(f64, 30)
TRIAL_WORK = cython.declare(i64, 10_000_000)  # the most, before it is judged by its bound
MIN_TRIAL_PART = cython.declare(f64, 0.15)
HALF_LIFE = cython.declare(f64, 40_000_000)  # work without progress, that halves its share


@cython.final
@cython.cclass
class LpHelper(Strategy):
    inner: Strategy
    lp: LpPropagator | None
    promise: f64  # up to 1, from the kinds of the model's constraints
    bound_without: i64  # the best that was known before it started
    has_improved: bool  # the best solution
    progressed_at: i64  # its work, when it last improved the cost or the bound

    def __init__(self, main: Search, incumbent: Incumbent, promise: f64) -> None:
        """Under a static annotation it keeps the order, so both find the same solutions."""
        settings, plan = main.settings, main.model.plan
        leaves_order: bool = settings.is_free(plan) or not plan.is_static()
        self.search = Search(
            main.model, settings.changed(lp="off", ignores_annotation=leaves_order)
        )
        self.incumbent, self.promise, self.bound_without = incumbent, promise, incumbent.bound
        self.inner = strategy_with_lp(self.search, incumbent, settings.may_skip(plan))
        self.lp = cython.cast(LpPropagator, self.search.lp)
        self.is_done = self.lp is None

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        cost, bound = self.incumbent.cost, self.incumbent.bound
        self.inner.advance(work)
        self.has_improved |= self.incumbent.cost < cost
        if self.incumbent.cost < cost or self.incumbent.bound > bound:
            self.progressed_at = self.search.work()
        return 0

    @cython.cfunc
    def next_share(self, share: f64, rounds: i64) -> f64:
        if self.lp is None:
            return 0
        work = self.search.work()
        share = max(SHARE_AT_FULL_CLOSURE * self._closure(self.lp) ** 8, self.promise**2)
        is_on_trial: bool = work < TRIAL_WORK * max(self.promise, MIN_TRIAL_PART)
        if (is_on_trial and not self.has_improved) or self.incumbent.cost == INFINITY:
            share = max(share, MAX_SHARE * self.promise)
        idleness = (work - self.progressed_at) / HALF_LIFE
        return max(min(share, MAX_SHARE) / (1 + idleness * idleness), MIN_SHARE)

    @cython.cfunc
    def _closure(self, lp: LpPropagator) -> f64:
        """How much of the gap the LP closes at the root."""
        if self.incumbent.cost == INFINITY or lp.root_values.empty():
            return 0
        gained = lp.root_objective + self.search.cost.offset - self.bound_without
        gap = max(cython.cast(f64, self.incumbent.cost) - self.bound_without, 1.0)
        return min(gained / gap, 1.0) if gained > 0 else 0
