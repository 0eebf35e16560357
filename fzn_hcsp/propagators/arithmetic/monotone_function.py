"""`z = f(x, y)` on bounds, for an f that never falls as x or y rises: products and powers.

Nothing here is negative. A result beyond MAX_VALUE counts as MAX_VALUE + 1, which no z can take.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    Range,
    Shape,
    Summand,
    Term,
    TermRole,
    View,
    negated,
    seen_by,
)
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i32, i64, i128

# A reason's data is twice the subject (0 for x, 1 for y, or this), plus 1 for a lower bound.
RESULT = cython.declare(i32, 2)
WIDE = cython.declare(i64, 1 << 12)


def post_product(engine: Engine, x: View, y: View, z: View) -> cython.int:
    if x.var == y.var and x.offset == y.offset:
        return _post(engine, Square.__new__(Square), x, View(0, 0), z)
    return _post(engine, Product.__new__(Product), x, y, z)


def post_power(engine: Engine, x: View, y: View, z: View) -> cython.int:
    """The base x is at least 1."""
    return _post(engine, Power.__new__(Power), x, y, z)


def capped_product(x: i64, y: i64) -> i64:
    product: i128 = cython.cast(i128, x) * y
    if product > MAX_VALUE:
        return MAX_VALUE + 1
    return cython.cast(i64, product)


@cython.cfunc
@cython.exceptval(-1)
def _post(engine: Engine, function: "Monotone", x: View, y: View, z: View) -> i32:
    function.x, function.y, function.z = x, y, z
    function.may_creep = True
    engine.watch_bounds(function, x.var, 0)
    engine.watch_bounds(function, y.var, 0)
    engine.watch_bounds(function, z.var, 0)
    return engine.add(function)


@cython.cclass
class Monotone(Propagator):
    """`side` picks an argument: 0 for x, 1 for y. `other` is then a value of the other one."""

    x: View
    y: View
    z: View

    @cython.cfunc
    def _apply(self, side: i32, value: i64, other: i64) -> i64:
        return 0

    @cython.cfunc
    def _last_within(self, side: i32, other: i64, limit: i64) -> i64:
        """The greatest argument whose result is at most `limit`, up to MAX_VALUE; -1 if none."""
        low: i64 = -1
        high: i64 = MAX_VALUE
        while low < high:
            middle = (low + high + 1) >> 1
            if self._apply(side, middle, other) <= limit:
                low = middle
            else:
                high = middle - 1
        return low

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        x, y, z = self.x, self.y, self.z
        d.set_ub(z, self._apply(0, d.ub(x), d.ub(y)), self.reason(2 * RESULT))
        d.set_lb(z, self._apply(0, d.lb(x), d.lb(y)), self.reason(2 * RESULT + 1))
        self._bound_argument(d, 0, x, y)
        self._bound_argument(d, 1, y, x)

    @cython.cfunc
    def _bound_argument(self, d: Domains, side: i32, own: View, other: View) -> cython.void:
        z = self.z
        if self._apply(side, d.ub(own), d.lb(other)) > d.ub(z):
            d.set_ub(own, self._last_within(side, d.lb(other), d.ub(z)), self.reason(2 * side))
        if self._apply(side, d.lb(own), d.ub(other)) < d.lb(z):
            too_small = self._last_within(side, d.ub(other), d.lb(z) - 1)
            d.set_lb(own, too_small + 1, self.reason(2 * side + 1))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        side, is_lower = data >> 1, data & 1
        if side == RESULT:
            gone = seen_by(self.z, fact)
            if is_lower:
                self._explain_above(d, gone.hi, at)
            else:
                self._explain_within(d, gone.lo - 1, at)
            return
        gone = seen_by(self.y if side else self.x, fact)
        other = self.x if side else self.y
        if is_lower:
            d.because_ub(other, d.ub_at(other, at))
            d.because_lb(self.z, self._apply(side, gone.hi, d.ub_at(other, at)) + 1)
        else:
            d.because_lb(other, d.lb_at(other, at))
            d.because_ub(self.z, self._apply(side, gone.lo, d.lb_at(other, at)) - 1)

    @cython.cfunc
    def _explain_within(self, d: Domains, limit: i64, at: i32) -> cython.void:
        ub_x = min(self._last_within(0, d.ub_at(self.y, at), limit), d.root_ub(self.x))
        d.because_ub(self.x, ub_x)
        d.because_ub(self.y, self._last_within(1, ub_x, limit))

    @cython.cfunc
    def _explain_above(self, d: Domains, limit: i64, at: i32) -> cython.void:
        lb_x = max(self._last_within(0, d.lb_at(self.y, at), limit) + 1, d.root_lb(self.x))
        d.because_lb(self.x, lb_x)
        d.because_lb(self.y, self._last_within(1, lb_x, limit) + 1)


@cython.final
@cython.cclass
class Product(Monotone):
    @cython.cfunc
    def _apply(self, side: i32, value: i64, other: i64) -> i64:
        return capped_product(value, other)

    @cython.cfunc
    def _last_within(self, side: i32, other: i64, limit: i64) -> i64:
        if limit < 0:
            return -1
        return limit // other if other > 0 else MAX_VALUE

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        """With one factor at its bound k, the other is on one side of z / k.

        Only where that other is wide, since then a cycle through the product would creep.
        """
        side, is_lower = data >> 1, data & 1
        own, other, z = self.x, self.y, self.z
        if side == 1 or (side == RESULT and _width_at(d, other, at) > _width_at(d, own, at)):
            own, other = other, own
        is_at_least: bool = is_lower == (side == RESULT)  # z >= k * own
        factor = d.lb_at(other, at) if is_at_least else d.ub_at(other, at)
        if _width_at(d, own, at) < WIDE or factor == 0 or z.var <= 1:
            return TermRole.NO_TERM
        if capped_product(factor, abs(own.offset)) > MAX_VALUE:
            return TermRole.NO_TERM
        if is_at_least:
            d.because_lb(other, factor)
        else:
            d.because_ub(other, factor)
            own, z = negated(own), negated(z)
        term.shape, term.limit = Shape.LINEAR, z.offset - factor * own.offset
        term.summands.assign(1, Summand(factor, own.var))
        term.summands.push_back(Summand(1, z.var ^ 1))
        return TermRole.PROPAGATED


@cython.cfunc
def _width_at(d: Domains, x: View, at: i32) -> i64:
    return d.ub_at(x, at) - d.lb_at(x, at)


@cython.final
@cython.cclass
class Square(Monotone):
    """Of x; y plays no part."""

    @cython.cfunc
    def _apply(self, side: i32, value: i64, other: i64) -> i64:
        return capped_product(other, other) if side else capped_product(value, value)


@cython.final
@cython.cclass
class Power(Monotone):
    @cython.cfunc
    def _apply(self, side: i32, value: i64, other: i64) -> i64:
        base, exponent = (other, value) if side else (value, other)
        result: i64 = 1
        while base > 1 and exponent > 0 and result <= MAX_VALUE:
            result = capped_product(result, base)
            exponent -= 1
        return result
