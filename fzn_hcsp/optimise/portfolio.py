"""Takes turns between the complete search and its helpers, each of which has its own engine.

A helper's share of the work doubles when it makes progress, and shrinks when it does not.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import plain
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, vector
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.objective import objective_as_sum
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.search.search import Search

from fzn_hcsp.model.settings import Settings
from fzn_hcsp.optimise.branch_and_bound import BranchAndBound

WORK_PER_CONSTRAINT = cython.declare(i64, 10)  # before so much, a second engine is not worth it
FIRST_SHARE = cython.declare(f64, 0.5)  # of a helper; the complete search always has 1
MAX_SHARE = cython.declare(f64, 4)
MIN_SHARE = cython.declare(f64, 0.05)
SHARE_DECAY = cython.declare(f64, 0.7)
LATE_SHARE = cython.declare(f64, 2)  # the least for neighbourhoods, once a proof seems far off
LATE_ROUND = cython.declare(i64, 400)  # by which it does
HUGE_WIDTH = cython.declare(i64, 1 << 32)  # such a term's lower bound is no likely value


@cython.cclass
class Portfolio:
    main: Search
    settings: Settings
    incumbent: Incumbent
    strategies: list[Strategy]  # the complete search comes first
    waiting: list[str]  # the helpers that have yet to start
    shares: vector[f64]
    credits: vector[f64]  # the work that each may yet do in this round
    turn: i32
    rounds: i64

    def __init__(self, main: Search, settings: Settings) -> None:
        self.main, self.settings, self.incumbent = main, settings, Incumbent()
        plan = main.model.plan
        is_free: bool = settings.free_search or not (plan.phases or plan.warm_start)
        if is_free:
            _prefer_cheap_values(main)
        self.strategies = []
        may_skip: bool = is_free or not settings.shows_improvements
        _enlist(self, BranchAndBound(main, self.incumbent, may_skip), 1)
        helpers = ["neighbourhoods"] if is_free or plan.relaxation else []
        helpers += ["cores"] if is_free else []
        self.waiting = [name for name in helpers if settings.optimise_with in (name, "all")]

    def advance(self, work: i64) -> cython.int:
        """One step of one strategy, of at most about `work`."""
        strategy: Strategy = self.strategies[self.turn]
        if strategy.is_done or self.credits[self.turn] < 1:
            return _next_turn(self)
        before = strategy.search.work()
        strategy.advance(min(cython.cast(i64, self.credits[self.turn]), work))
        self.credits[self.turn] -= strategy.search.work() - before + 1
        return 0


@cython.cfunc
def _prefer_cheap_values(search: Search) -> None:
    """Until there is a solution to follow, each term of the objective heads for its best value."""
    d = search.engine.domains
    for var in objective_as_sum(search)[0]:
        if d.width(var) <= HUGE_WIDTH:
            search.activity.prefer(plain(var), d.lb(plain(var)))


@cython.cfunc
def _enlist(portfolio: Portfolio, strategy: Strategy, share: f64) -> None:
    portfolio.strategies.append(strategy)
    portfolio.shares.push_back(share)
    portfolio.credits.push_back(0)


@cython.cfunc
@cython.exceptval(-1)
def _next_turn(portfolio: Portfolio) -> cython.int:
    if portfolio.turn > 0:
        _adapt_share(portfolio, portfolio.turn)
    portfolio.turn += 1
    if portfolio.turn == len(portfolio.strategies):
        portfolio.turn = 0
        portfolio.rounds += 1
        if portfolio.waiting and _is_time_for_help(portfolio):
            _start_helper(portfolio, portfolio.waiting.pop(0))
    turn = portfolio.turn
    portfolio.credits[turn] += portfolio.shares[turn] * portfolio.settings.slice_work
    return 0


@cython.cfunc
def _adapt_share(portfolio: Portfolio, index: i32) -> None:
    strategy: Strategy = portfolio.strategies[index]
    share = portfolio.shares[index]
    share *= 2 if strategy.progress >= min(share, 1.0) else SHARE_DECAY
    least = MIN_SHARE
    if strategy.is_incomplete:
        least += LATE_SHARE * min(portfolio.rounds / cython.cast(f64, LATE_ROUND), 1.0) ** 2
    portfolio.shares[index] = min(max(share, least), MAX_SHARE)
    strategy.progress = 0


@cython.cfunc
def _is_time_for_help(portfolio: Portfolio) -> bool:
    size: i64 = portfolio.main.model.constraints.size()
    if portfolio.incumbent.cost == INFINITY or portfolio.rounds < portfolio.settings.solo_rounds:
        return False
    return portfolio.main.work() >= WORK_PER_CONSTRAINT * size * len(portfolio.strategies)


@cython.cfunc
def _start_helper(portfolio: Portfolio, name: str) -> None:
    """Their modules are imported late, so that a short run does not pay for them."""
    model, settings = portfolio.main.model, portfolio.settings
    if name == "neighbourhoods":
        from fzn_hcsp.optimise.lns.adaptive_search import NeighbourhoodSearch

        # Its clauses are long and soon stale, so it keeps fewer.
        search = Search(model, settings.changed(reduce_interval=settings.reduce_interval // 4 + 1))
        _enlist(portfolio, NeighbourhoodSearch(search, portfolio.incumbent), FIRST_SHARE)
        return
    from fzn_hcsp.optimise.core_guided import CoreGuidedSearch, suits_cores

    if suits_cores(portfolio.main):
        _enlist(
            portfolio, CoreGuidedSearch(Search(model, settings), portfolio.incumbent), FIRST_SHARE
        )
