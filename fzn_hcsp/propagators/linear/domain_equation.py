"""`ax + by + cz = total` at domain consistency, by trying every pair of x and y.

This is how MiniZinc computes an index into a two-dimensional array.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, Summand, plain, seen_by
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    ceil_div,
    floor_div,
    i8,
    i32,
    i64,
    vector,
)

MAX_LISTED = cython.declare(i64, 8)  # values to explain one by one, when the others are fixed
MAX_WIDTH = cython.declare(i64, 1 << 16)
MAX_PAIRS = cython.declare(i64, 1 << 16)

# Scratch for all instances, by summand and by distance from its lower bound. Clear between runs.
supported = cython.declare(vector[vector[i8]])
supported.resize(3)


def suits_domain_sum(d: Domains, summands: vector[Summand]) -> bool:
    if not 2 <= summands.size() <= 3:
        return False
    triples: i64 = 1
    largest: i64 = 1
    for summand in summands:
        if d.width(summand.var) >= MAX_WIDTH:
            return False
        triples *= d.size(plain(summand.var))
        largest = max(largest, d.size(plain(summand.var)))
    return triples <= MAX_PAIRS * largest


def post_domain_sum(engine: Engine, summands: vector[Summand], total: i64) -> cython.int:
    """The summands suit it, and their magnitudes and the total sum to under 2**62."""
    d = engine.domains
    summands.resize(3, Summand(1, 0))
    for _ in range(2):
        for k in range(2):
            if d.size(plain(summands[k].var)) > d.size(plain(summands[k + 1].var)):
                summands[k], summands[k + 1] = summands[k + 1], summands[k]
    propagator: DomainSum = DomainSum.__new__(DomainSum)
    propagator.summands = summands
    propagator.total, propagator.priority = total, 2
    for k in range(3):
        engine.watch_domain(propagator, summands[k].var, 0)
        supported[k].resize(max(supported[k].size(), d.width(summands[k].var) + 1))
    return engine.add(propagator)


@cython.final
@cython.cclass
class DomainSum(Propagator):
    """A reason's data is the index of the summand that lost values."""

    summands: vector[Summand]  # by rising domain size
    total: i64

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self._mark_supports(d)
        for k in range(3):
            self._sweep(d, k)

    @cython.cfunc
    def _mark_supports(self, d: Domains) -> cython.void:
        a, b, c = self.summands[0], self.summands[1], self.summands[2]
        x, y, z = plain(a.var), plain(b.var), plain(c.var)
        u = d.lb(x)
        while u != INFINITY:
            v = d.lb(y)
            while v != INFINITY:
                w = _solve(c, self.total - a.coefficient * u - b.coefficient * v)
                if d.has(z, w):
                    supported[0][u - d.lb(x)] = True
                    supported[1][v - d.lb(y)] = True
                    supported[2][w - d.lb(z)] = True
                v = d.next_value(y, v + 1)
            u = d.next_value(x, u + 1)

    @cython.cfunc
    def _sweep(self, d: Domains, k: i32) -> cython.void:
        """Removes each run of unmarked values, and clears the marks."""
        x = plain(self.summands[k].var)
        lb = d.lb(x)
        gap: i64 = -INFINITY
        for value in range(lb, d.ub(x) + 1):
            if supported[k][value - lb]:
                supported[k][value - lb] = False
                if gap < value:
                    d.exclude(x, gap, value - 1, self.reason(k))
                gap = value + 1
        d.set_ub(x, gap - 1, self.reason(k))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """Every root solution with such a value had lost a value: perhaps that very one."""
        own = self.summands[data]
        first, second = self.summands[1 if data == 0 else 0], self.summands[1 if data == 2 else 2]
        x, y, z = plain(own.var), plain(first.var), plain(second.var)
        gone = seen_by(x, fact)
        if gone.hi - gone.lo >= MAX_LISTED and d.was_fixed(y, at) and d.was_fixed(z, at):
            u = _solve(own, self.total - first.coefficient * d.ub(y) - second.coefficient * d.ub(z))
            if not gone.lo <= u <= gone.hi:
                d.because_fixed(y)
                d.because_fixed(z)
                return
        v = d.root_lb(y)
        while v != INFINITY:
            self._explain_given(d, gone, data, v, at)
            v = d.next_value_at(y, v + 1, 0)

    @cython.cfunc
    @cython.inline
    def _explain_given(self, d: Domains, gone: Range, data: i32, v: i64, at: i32) -> cython.void:
        """Root solutions where the first other summand is `v`. Never scans the largest domain."""
        first = self.summands[1 if data == 0 else 0]
        scanned, last = self.summands[min(data, 1)], self.summands[2]
        y, x, z = plain(first.var), plain(scanned.var), plain(last.var)
        rest = self.total - first.coefficient * v
        lo, hi = gone.lo, gone.hi
        if data == 2:
            lo = ceil_div(rest - last.coefficient * gone.hi, scanned.coefficient)
            hi = floor_div(rest - last.coefficient * gone.lo, scanned.coefficient)
        is_alive: bool = d.had(y, v, at)
        u = d.next_value_at(x, lo, 0)
        while u <= hi:
            w = _solve(last, rest - scanned.coefficient * u)
            if d.had(z, w, 0):
                if not is_alive:
                    d.because_lacks(y, v)
                    return
                if d.had(z, w, at) if data < 2 else not d.had(x, u, at):
                    d.because_lacks(x, u)
                else:
                    d.because_lacks(z, w)
            u = d.next_value_at(x, u + 1, 0)


@cython.cfunc
@cython.inline
def _solve(summand: Summand, product: i64) -> i64:
    """The value at which `summand` equals `product`, or one that no variable has."""
    if summand.coefficient == 1:
        return product
    return product // summand.coefficient if product % summand.coefficient == 0 else MAX_VALUE + 1
