"""Core-guided search over a weighted sum, with stratification and hardening.

Assume that every term is at its lower bound. A core of terms that cannot all be is replaced, at
its least weight, by a new variable for their sum, whose lower bound is one higher. The cost stays
equal to the sum as it is rewritten, so the terms' lower bounds add up to a bound on it.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    Summand,
    Var,
    at_least,
    at_most,
    opposite,
    plain,
)
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, vector
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.optimise.objective import objective_as_sum
from cython.cimports.fzn_hcsp.optimise.strategy import Strategy
from cython.cimports.fzn_hcsp.propagators.linear.inequality import post_linear
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Outcome

TRIM_FAILURES = cython.declare(i64, 50)  # for each attempt to make a core smaller
TRIM_WORK = cython.declare(i64, 1000000)  # likewise: bounds can creep without ever failing
MAX_TRIALS = cython.declare(i32, 30)  # of leaving out a term, for one core
STALL_FAILURES = cython.declare(i64, 1000)  # with no core or solution; then more is assumed


@cython.final
@cython.cclass
class CoreGuidedSearch(Strategy):
    weights: dict[int, int]  # by signed variable
    offset: int
    assumed: list[int]  # the terms that the search is assuming at their bounds
    resting: set[int]  # new sums, which wait until the other terms have no more cores
    stratum: int  # the least weight to assume
    is_under_way: bool
    started: i64  # the search's failures when it was last given assumptions

    def __init__(self, search: Search, incumbent: Incumbent) -> None:
        self.search, self.incumbent = search, incumbent
        self.weights, self.offset = objective_as_sum(search)
        self.resting = set()
        self.stratum = (max(self.weights.values(), default=1) + 1) // 2

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def advance(self, work: i64) -> cython.int:
        search, incumbent = self.search, self.incumbent
        if not self.is_under_way:
            self._harden()
            self._assume(self._choose_terms())
        outcome = search.run(work, INFINITY)
        self.is_under_way = outcome == Outcome.PAUSED
        if outcome == Outcome.SOLVED:
            self.progress += incumbent.offer(search)
            self._widen()
        elif outcome == Outcome.REFUTED:
            self._rewrite(self._trim(self._core()))
        elif search.failures > self.started + STALL_FAILURES and self._can_widen():
            self._widen()  # if the incumbent is optimal, no solution will ever prompt this
            self.is_under_way = False
        if not self.is_under_way:
            self._harden()
        self.raise_bound()
        return 0

    @cython.cfunc
    def _harden(self) -> None:
        """Bounds the cost by its terms, and each term by what an improvement can afford."""
        engine, d = self.search.engine, self.search.engine.domains
        self.incumbent.demand_better(self.search)
        least = [weight * d.lb(plain(var)) for var, weight in self.weights.items()]
        bound = self.offset + sum(least)
        engine.require(at_least(self.search.cost, max(min(bound, INFINITY), -INFINITY)))
        room = self.incumbent.cost - 1 - bound
        for var, weight in self.weights.items():
            if 0 <= room < weight * d.width(var):
                engine.require(at_most(plain(var), d.lb(plain(var)) + room // weight))

    @cython.cfunc
    def _choose_terms(self) -> list[int]:
        d = self.search.engine.domains
        terms = [var for var, weight in self.weights.items() if weight >= self.stratum]
        terms = [var for var in terms if d.width(var) > 0 and var not in self.resting]
        return sorted(terms, key=self.weights.__getitem__, reverse=True)

    @cython.cfunc
    def _assume(self, terms: list[int]) -> None:
        self.search.rewind()
        self.assumed, self.started = terms, self.search.failures
        for var in terms:
            x = plain(var)
            self.search.assumptions.add(at_most(x, self.search.engine.domains.lb(x)))

    @cython.cfunc
    def _can_widen(self) -> bool:
        return len(self.resting) > 0 or self.stratum > 1

    @cython.cfunc
    def _widen(self) -> None:
        """Assumes more. A solution with every term assumed has a cost that meets the bound."""
        if self.resting:
            self.resting.clear()
            return
        lighter = [weight for weight in self.weights.values() if weight < self.stratum]
        self.stratum = (max(lighter, default=1) + 1) // 2

    @cython.cfunc
    def _core(self) -> dict[int, int]:
        """Terms, with the bounds that they were assumed at."""
        assumptions = self.search.assumptions
        found = {}
        for index in assumptions.core():
            found[self.assumed[index]] = assumptions.literals[index].hi
        return found

    @cython.cfunc
    def _trim(self, core: dict[int, int]) -> dict[int, int]:
        """Tries leaving out one term at a time, the lightest first."""
        candidates = sorted(core, key=self.weights.__getitem__)
        for var in candidates[:MAX_TRIALS]:
            if var in core and len(core) > 1:
                self._assume([other for other in core if other != var])
                if self.search.run(TRIM_WORK, TRIM_FAILURES) == Outcome.REFUTED:
                    core = self._core()
        return core

    @cython.cfunc
    def _rewrite(self, core: dict[int, int]) -> None:
        """Not all the terms of `core` can be at the bounds that it gives."""
        engine, d = self.search.engine, self.search.engine.domains
        self.search.rewind()
        if len(core) == 1:
            for var, bound in core.items():
                engine.require(opposite(at_most(plain(var), bound)))
            return
        least, most = sum(core.values()) + 1, sum([d.upper[var] for var in core])
        if d.failed or sum([d.lb(plain(var)) for var in core]) >= least:
            return
        magnitude = sum([max(d.upper[var], d.upper[var ^ 1]) for var in core])
        if magnitude > MAX_VALUE:
            self.is_done = True
            return
        total = self.search.new_variable(least - 2, most).var  # of two values, it would be shifted
        engine.require(at_least(plain(total), least))
        self._define(total, list(core))
        weight = min([self.weights[var] for var in core])
        for var in core:
            self.weights[var] -= weight
            if not self.weights[var]:
                del self.weights[var]
        self.weights[total] = weight
        self.resting.add(total)

    @cython.cfunc
    def _define(self, total: Var, terms: list[int]) -> None:
        summands = cython.declare(vector[Summand])
        summands.push_back(Summand(1, total ^ 1))
        for var in terms:
            summands.push_back(Summand(1, var))
        for _ in range(2):
            post_linear(self.search.engine, ALWAYS, summands, 0)
            for index in range(summands.size()):
                summands[index].var ^= 1
