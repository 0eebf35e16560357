"""Product, quotient, remainder and power, on bounds, and with no variables of their own.

The forms in `posting/arithmetic.py` prune more, but a proof has no names for their variables.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, View, negated
from cython.cimports.fzn_hcsp.native import i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.arithmetic.monotone_function import capped_product

OPERATORS = ("*", "div", "mod", "^")
TIMES = cython.declare(i32, 0)
DIV = cython.declare(i32, 1)
POW = cython.declare(i32, 3)


def post_function(engine: Engine, symbol: str, x: View, y: View, z: View) -> int:
    """x symbol y = z"""
    function: Function = Function.__new__(Function)
    function.operation, function.priority = OPERATORS.index(symbol), 1
    function.may_creep = True
    function.sides.resize(6)
    function.upper.resize(6)
    function.sides[0], function.sides[2], function.sides[4] = x, y, z
    for side in range(0, 6, 2):
        function.sides[side + 1] = negated(function.sides[side])
        engine.watch_bounds(function, function.sides[side].var, 0)
    return engine.add(function)


@cython.final
@cython.cclass
class Function(Propagator):
    """A reason's data is the side whose upper bound fell."""

    operation: i32  # its place in OPERATORS
    sides: vector[View]  # x, -x, y, -y, z, -z
    upper: vector[i64]  # by side: the box on trial

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        for side in range(6):
            for other in range(6):
                self.upper[other] = d.ub(self.sides[other])
            d.set_ub(self.sides[side], self._shave(side), self.reason(side))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for side in range(6):
            if side != data ^ 1:
                d.because_ub(self.sides[side], d.ub_at(self.sides[side], at))

    @cython.cfunc
    def _shave(self, side: i32) -> i64:
        """By bisection, a bound above which the box has no solution."""
        low, high = -self.upper[side ^ 1] - 1, self.upper[side]
        middle = high
        while low < high:
            self.upper[side ^ 1] = -middle
            if self._may_hold():
                low = middle
            else:
                high = middle - 1
            middle = (low + high + 1) >> 1
        return high

    @cython.cfunc
    def _may_hold(self) -> bool:
        for x_sign in range(-1, 2):
            xs = self._magnitudes(0, x_sign)
            for y_sign in range(-1, 2):
                ys = self._magnitudes(2, y_sign)
                if xs.lo <= xs.hi and ys.lo <= ys.hi and self._may_give(xs, x_sign, ys, y_sign):
                    return True
        return False

    @cython.cfunc
    def _magnitudes(self, side: i32, sign: i32) -> Range:
        """Of the values with this sign."""
        side += sign < 0
        lo, hi = -self.upper[side ^ 1], self.upper[side]
        return Range(0, max(lo, 1), hi) if sign else Range(0, max(lo, 0), min(hi, 0))

    @cython.cfunc
    def _may_give(self, xs: Range, x_sign: i32, ys: Range, y_sign: i32) -> bool:
        if self.operation == POW:
            return self._may_give_power(xs, x_sign, ys, y_sign)
        if self.operation == TIMES:
            least, most = capped_product(xs.lo, ys.lo), capped_product(xs.hi, ys.hi)
            return self._may_be(least, most, x_sign != y_sign)
        if y_sign == 0:
            return False
        least, most = xs.lo // ys.hi, xs.hi // ys.lo
        if self.operation == DIV:
            return self._may_be(least, most, x_sign != y_sign)
        lowest = xs.lo - least * ys.hi if least == most else 0
        return self._may_be(lowest, min(xs.hi - least * ys.lo, ys.hi - 1), x_sign < 0)

    @cython.cfunc
    def _may_give_power(self, xs: Range, x_sign: i32, ys: Range, y_sign: i32) -> bool:
        least, most = _capped_power(xs.lo, ys.lo), _capped_power(xs.hi, ys.hi)
        if y_sign < 0:
            if x_sign == 0:
                return False
            least, most = xs.hi == 1, xs.lo == 1
        if x_sign < 0 and ys.lo < ys.hi:
            return self._may_be(least, most, False) or self._may_be(least, most, True)
        return self._may_be(least, most, x_sign < 0 and ys.lo & 1 == 1)

    @cython.cfunc
    def _may_be(self, least: i64, most: i64, is_negative: bool) -> bool:
        """Whether the result may have this sign, and a magnitude in least..most."""
        return least <= self.upper[4 + is_negative] and -most <= self.upper[5 - is_negative]


@cython.cfunc
def _capped_power(base: i64, exponent: i64) -> i64:
    power: i64 = 1
    for _ in range(min(exponent, 62)):
        power = capped_product(power, base)
    return power
