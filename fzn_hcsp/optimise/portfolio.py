"""Takes turns between the complete search and its helpers, each of which has its own engine.

After its turn, a helper says what share of the work it has earned.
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
SLICES_BEFORE_LP_HELPER = cython.declare(i64, 8)  # at least
MAX_SLICES_PER_STEP = cython.declare(i64, 100)  # charged; an overdraft is waited off round by round
LATE_FACTOR = cython.declare(i64, 10)  # times the solo rounds: then bounds wait for no solution
HUGE_WIDTH = cython.declare(i64, 1 << 32)  # such a term's lower bound is no likely value


@cython.cclass
class Portfolio:
    main: Search
    settings: Settings
    incumbent: Incumbent
    strategies: list[Strategy]  # the complete search comes first
    waiting: list[str]  # the helpers that have yet to start
    shares: vector[f64]
    allowances: vector[f64]  # the work that each may yet do in this round
    lp_due_at: i64  # in work of all strategies
    turn: i32
    rounds: i64

    def __init__(self, main: Search, settings: Settings) -> None:
        self.main, self.settings, self.incumbent = main, settings, Incumbent()
        plan = main.model.plan
        is_free: bool = settings.is_free(plan)
        if is_free:
            _prefer_cheap_values(main)
        self.strategies = []
        may_skip: bool = settings.may_skip(plan)
        self.lp_due_at = INFINITY
        if settings.lp != "off" and main.lp_due_at > 0 and (may_skip or plan.is_static()):
            main.lp_due_at = INFINITY  # a helper gets the LP, so that its cost can be held down
            self.lp_due_at = SLICES_BEFORE_LP_HELPER * settings.slice_work
        _enlist(self, _complete_strategy(main, self.incumbent, may_skip), 1)
        helpers = ["neighbourhoods"] if is_free or plan.relaxation else []
        helpers += ["cores"] if is_free else []
        self.waiting = [name for name in helpers if settings.optimise_with in (name, "all")]

    def advance(self, work: i64) -> cython.int:
        """One step of one strategy, of at most about `work`."""
        strategy: Strategy = self.strategies[self.turn]
        if strategy.is_done or self.allowances[self.turn] < 1:
            return _next_turn(self)
        before = strategy.search.work()
        strategy.advance(min(cython.cast(i64, self.allowances[self.turn]), work))
        spent: i64 = strategy.search.work() - before + 1
        self.allowances[self.turn] -= min(spent, MAX_SLICES_PER_STEP * self.settings.slice_work)
        return 0


@cython.cfunc
def _complete_strategy(main: Search, incumbent: Incumbent, may_skip: bool) -> Strategy:
    if main.lp_due_at > 0:
        return BranchAndBound(main, incumbent, may_skip)
    from fzn_hcsp.optimise.branch_and_cut import strategy_with_lp

    return strategy_with_lp(main, incumbent, may_skip)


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
    portfolio.allowances.push_back(0)


@cython.cfunc
@cython.exceptval(-1)
def _next_turn(portfolio: Portfolio) -> cython.int:
    turn = portfolio.turn
    if turn > 0:
        strategy: Strategy = portfolio.strategies[turn]
        portfolio.shares[turn] = strategy.next_share(portfolio.shares[turn], portfolio.rounds)
    portfolio.turn += 1
    if portfolio.turn == len(portfolio.strategies):
        portfolio.turn = 0
        portfolio.rounds += 1
        if _total_work(portfolio) >= portfolio.lp_due_at:
            _start_lp_helper(portfolio)
        elif portfolio.waiting and _is_time_for_help(portfolio):
            _start_next_helper(portfolio)
    turn = portfolio.turn
    portfolio.allowances[turn] += portfolio.shares[turn] * portfolio.settings.slice_work
    return 0


@cython.cfunc
def _total_work(portfolio: Portfolio) -> i64:
    total: i64 = 0
    for strategy in portfolio.strategies:
        total += cython.cast(Strategy, strategy).search.work()
    return total


@cython.cfunc
def _is_time_for_help(portfolio: Portfolio) -> bool:
    size: i64 = portfolio.main.model.constraints.size()
    if portfolio.rounds < portfolio.settings.solo_rounds:
        return False
    if portfolio.lp_due_at <= SLICES_BEFORE_LP_HELPER * portfolio.settings.slice_work:
        return False  # the LP may well end the search, so it goes first
    return portfolio.main.work() >= WORK_PER_CONSTRAINT * size * len(portfolio.strategies)


@cython.cfunc
def _start_lp_helper(portfolio: Portfolio) -> None:
    """Or puts it off, if the model is of a kind that it seldom helps."""
    from fzn_hcsp.optimise.looseness import slices_before_lp

    main = portfolio.main
    slices = slices_before_lp(main, SLICES_BEFORE_LP_HELPER)
    portfolio.lp_due_at = slices * portfolio.settings.slice_work
    if _total_work(portfolio) >= portfolio.lp_due_at:
        from fzn_hcsp.optimise.lp_helper import LpHelper

        portfolio.lp_due_at = INFINITY
        helper: Strategy = LpHelper(main, portfolio.incumbent, SLICES_BEFORE_LP_HELPER / slices)
        _enlist(portfolio, helper, helper.next_share(0, portfolio.rounds))


@cython.cfunc
def _start_next_helper(portfolio: Portfolio) -> None:
    """Neighbourhoods need a solution. Bounds wait for one too, but not for ever."""
    has_solution: bool = portfolio.incumbent.cost < INFINITY
    is_late: bool = portfolio.rounds >= LATE_FACTOR * portfolio.settings.solo_rounds
    waiting = portfolio.waiting
    if has_solution and "neighbourhoods" in waiting:
        waiting.remove("neighbourhoods")
        _enlist(portfolio, _neighbourhood_helper(portfolio), FIRST_SHARE)
    elif (has_solution or is_late) and "cores" in waiting:
        waiting.remove("cores")
        if len(objective_as_sum(portfolio.main)[0]) > 1:
            _enlist(portfolio, _bound_helper(portfolio, True), FIRST_SHARE)
        else:
            waiting.append("upward")
    elif is_late and "upward" in waiting:
        waiting.remove("upward")
        _enlist(portfolio, _bound_helper(portfolio, False), FIRST_SHARE)


@cython.cfunc
def _neighbourhood_helper(portfolio: Portfolio) -> Strategy:
    """The helpers' modules are imported late, so that a short run does not pay for them."""
    from fzn_hcsp.optimise.lns.adaptive_search import NeighbourhoodSearch

    interval = portfolio.settings.reduce_interval // 4 + 1  # its clauses are long and soon stale
    settings = portfolio.settings.changed(lp="off", reduce_interval=interval, is_final=False)
    return NeighbourhoodSearch(Search(portfolio.main.model, settings), portfolio.incumbent)


@cython.cfunc
def _bound_helper(portfolio: Portfolio, has_cores: bool) -> Strategy:
    from fzn_hcsp.optimise.core_guided import CoreGuidedSearch
    from fzn_hcsp.optimise.upward_search import UpwardSearch

    search = Search(portfolio.main.model, portfolio.settings.changed(lp="off"))
    return (CoreGuidedSearch if has_cores else UpwardSearch)(search, portfolio.incumbent)
