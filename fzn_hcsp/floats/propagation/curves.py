"""The functions of one float: their images, preimages and bounding lines over an interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import inf, pi

from fzn_hcsp.floats.propagation.intervals import (
    EVERYTHING,
    OUTWARDS,
    TINY,
    Interval,
    around,
    down,
    hull,
    up,
    widened,
)

Function = Callable[[float], float]
Line = tuple[float, float]  # a slope, and the value at zero

MAX_ANGLE = 1e8  # beyond it, doubles place a period too roughly
END_PIECES = 4  # of a periodic function, that are looked at from each end of a long interval


@dataclass(slots=True)
class MonotonePiece:
    """On it the function is monotone. At an open end, the value is its limit."""

    lo: float
    hi: float
    at_lo: float
    at_hi: float
    inverse: Function


class Curve:
    """Monotone on its domain. Its curvature changes sign at zero, if it `bends`."""

    def __init__(
        self,
        function: Function,
        derivative: Function,
        inverse: Function,
        domain: Interval = EVERYTHING,
        *,
        is_open: bool = False,
        bends: bool = False,
    ) -> None:
        self.function, self.derivative, self.inverse = function, derivative, inverse
        self.domain, self.is_open, self.bends = domain, is_open, bends

    def value(self, x: float) -> float:
        """Within the closed domain."""
        return self.function(x)

    def slope(self, x: float) -> float:
        """NaN where it is too steep."""
        try:
            return self.derivative(x)
        except (ArithmeticError, ValueError):
            return math.nan

    def pieces(self, lo: float, hi: float) -> list[MonotonePiece] | None:
        """Of an interval within the domain. None if there are too many."""
        if self.is_open and lo == hi and lo in self.domain:
            return []
        return [MonotonePiece(lo, hi, self.value(lo), self.value(hi), self.inverse)]

    def stretches(self, lo: float, hi: float) -> list[Interval]:
        """On each it is convex or concave. There are none if it has a pole or many waves."""
        return [(lo, 0.0), (0.0, hi)] if self.bends and lo < 0 < hi else [(lo, hi)]

    def clipped(self, x: Interval) -> Interval:
        """An interval that misses the domain only by rounding gets its nearest end."""
        lo, hi = max(x[0], self.domain[0]), min(x[1], self.domain[1])
        if lo > hi and widened(x)[0] <= self.domain[1] and widened(x)[1] >= self.domain[0]:
            return (hi, hi) if x[0] > self.domain[1] else (lo, lo)
        return lo, hi

    def image(self, x: Interval) -> Interval:
        lo, hi = self.clipped(x)
        pieces = self.pieces(lo, hi) if lo <= hi else []
        if pieces is None:
            return self.range()
        return hull([around([piece.at_lo, piece.at_hi]) for piece in pieces])

    def range(self) -> Interval:
        return EVERYTHING

    def preimage(self, y: Interval, x: Interval) -> Interval:
        """The hull of the points of `x` that it may take into `y`."""
        lo, hi = self.clipped(x)
        pieces = self.pieces(lo, hi) if lo <= hi else []
        if pieces is None:
            return x
        y = (down(y[0]), up(y[1]))
        return hull([_preimage_in(piece, y) for piece in pieces])

    def lines(self, x: Interval, points: list[float]) -> tuple[list[Line], list[Line]]:
        """Some that are nowhere above it on `x`, and some nowhere below. They touch it near the
        points if they can.
        """
        lo, hi = self.clipped(x)
        stretches = self.stretches(lo, hi) if lo < hi else []
        chord = (self.value(hi) - self.value(lo)) / (hi - lo) if stretches else math.nan
        if len(stretches) != 1:
            slopes = [chord, *map(self.slope, points[:3])] if stretches and hi - lo < inf else []
            ranges = [(m, self._offsets(m, stretches)) for m in slopes if math.isfinite(m)]
            return [(m, ends[0]) for m, ends in ranges], [(m, ends[1]) for m, ends in ranges]
        sign = 1.0 if self.is_convex(lo, hi) else -1.0
        tangents = [self._tangent(t, sign, lo, hi) for t in points if lo <= t <= hi]
        chords = []
        if math.isfinite(chord) and hi - lo < inf:
            chords.append((chord, sign * max(self._offset(chord, end, sign) for end in (lo, hi))))
        return (tangents, chords) if sign > 0 else (chords, tangents)

    def is_convex(self, lo: float, hi: float) -> bool:
        """On a stretch."""
        return self.curvature(max(lo, min(hi, 0.0) - 1) / 2 + min(hi, max(lo, 0.0) + 1) / 2) > 0

    def curvature(self, x: float) -> float:
        """Only its sign counts."""
        return self.convexity * (x if self.bends else 1.0)

    convexity = 1.0  # right of zero, if it bends

    def concave(self) -> "Curve":
        self.convexity = -1.0
        return self

    def _tangent(self, t: float, sign: float, lo: float, hi: float) -> Line:
        """Far away, the curvature outweighs the slope's rounding."""
        slope = self.slope(t)
        reach = min(max(hi - t, t - lo), 1000 * max(1.0, abs(t)))
        return slope, -sign * (self._offset(slope, t, -sign) + OUTWARDS * abs(slope) * reach)

    def _offset(self, slope: float, x: float, sign: float) -> float:
        """At least `sign * (f(x) - slope * x)`."""
        value = self.value(x)
        return sign * (value - slope * x) + OUTWARDS * (abs(value) + abs(slope * x))

    def _offsets(self, slope: float, stretches: list[Interval]) -> Interval:
        """The range of `f(x) - slope * x`. Within a stretch, a tangent bounds its extreme."""
        highs: dict[float, list[float]] = {1.0: [], -1.0: []}
        for lo, hi in stretches:
            sign = 1.0 if self.is_convex(lo, hi) else -1.0
            highs[sign] += [self._offset(slope, end, sign) for end in (lo, hi)]
            left, right = lo, hi
            for _ in range(24):
                t = left / 2 + right / 2
                left, right = (t, right) if sign * (self.slope(t) - slope) < 0 else (left, t)
            tilt = sign * (self.slope(t) - slope)
            drop = max(tilt * (t - lo), tilt * (t - hi)) + OUTWARDS * abs(slope) * (hi - lo)
            highs[-sign].append(self._offset(slope, t, -sign) + drop)
        if not all(map(math.isfinite, highs[1.0] + highs[-1.0])):
            return EVERYTHING
        return -max(highs[-1.0]), max(highs[1.0])


def _preimage_in(piece: MonotonePiece, y: Interval) -> Interval:
    least, most = sorted((piece.at_lo, piece.at_hi))
    near = widened(y)
    if near[0] > up(most) or near[1] < down(least):
        return inf, -inf
    rises = piece.at_lo <= piece.at_hi
    ends = [piece.lo, piece.hi]
    for side, value, is_cutting in ((0, y[0], y[0] > least), (1, y[1], y[1] < most)):
        if is_cutting and least < value < most:
            place = side if rises else 1 - side
            x = piece.inverse(value)
            x = around([x])[place] + (2 * place - 1) * OUTWARDS * _phase_of(piece)
            ends[place] = min(max(x, piece.lo), piece.hi)
        elif is_cutting and least < most:  # it only touches the far end
            inner = widened((most, least))[side]
            if least < inner < most and math.isfinite(inner):
                return _preimage_in(piece, (inner, inf) if side == 0 else (-inf, inner))
    return ends[0], ends[1]


def _phase_of(piece: MonotonePiece) -> float:
    """What a periodic function's inverse adds up, so that its rounding is not relative."""
    return getattr(piece.inverse, "phase", 0.0)


class Even(Curve):
    """Convex and symmetric. The inverse is that of the right half."""

    def pieces(self, lo: float, hi: float) -> list[MonotonePiece]:
        halves = []
        if lo < 0:
            end = min(hi, 0.0)
            halves.append(
                MonotonePiece(lo, end, self.value(lo), self.value(end), self._left_inverse)
            )
        if hi > 0 or lo == 0:
            start = max(lo, 0.0)
            halves.append(MonotonePiece(start, hi, self.value(start), self.value(hi), self.inverse))
        return halves

    def _left_inverse(self, y: float) -> float:
        return -self.inverse(y)


class Entropy(Curve):
    """`x * log(x)`, for its lines alone: it is not monotone, and a product says the rest."""

    def __init__(self, logarithm: Curve) -> None:
        super().__init__(
            lambda x: x * logarithm.value(x) if x else 0.0,
            lambda x: logarithm.value(x) + x * logarithm.slope(x),
            float,
            (0.0, inf),
        )

    def pieces(self, lo: float, hi: float) -> None:
        return None


class Reciprocal(Curve):
    """`x ** -n`, for a whole n."""

    def __init__(self, n: float) -> None:
        self.parity = -1.0 if n % 2 else 1.0
        super().__init__(
            lambda x: _power(x, -n), lambda x: -n * x ** (-n - 1), lambda y: _root(y, -n)
        )
        self.bends = self.parity < 0

    def pieces(self, lo: float, hi: float) -> list[MonotonePiece]:
        halves = []
        if lo < 0:
            at_hi = self.value(hi) if hi < 0 else self.parity * inf
            halves.append(
                MonotonePiece(lo, min(hi, 0.0), self.value(lo), at_hi, self._left_inverse)
            )
        if hi > 0:
            at_lo = self.value(lo) if lo > 0 else inf
            halves.append(MonotonePiece(max(lo, 0.0), hi, at_lo, self.value(hi), self.inverse))
        return halves

    def _left_inverse(self, y: float) -> float:
        return -self.inverse(abs(y))

    def stretches(self, lo: float, hi: float) -> list[Interval]:
        return [(lo, hi)] if lo >= 0 or hi < 0 else []


class PeriodicInverse:
    """The inverse of a periodic function on one piece."""

    def __init__(self, principal: Function, centre: float, sign: float) -> None:
        self.principal, self.centre, self.sign = principal, centre, sign
        self.phase = abs(centre)

    def __call__(self, y: float) -> float:
        return self.centre + self.sign * self.principal(y)


class Periodic(Curve):
    """Its pieces are centred on `shift + k * pi`, where it is zero and its curvature turns."""

    def __init__(self, function: Function, derivative: Function, shift: float = 0.0) -> None:
        super().__init__(function, derivative, math.asin)
        self.shift = shift

    def range(self) -> Interval:
        return -1.0, 1.0

    def image(self, x: Interval) -> Interval:
        lo, hi = super().image(x)
        return max(lo, self.range()[0]), min(hi, self.range()[1])

    def pieces(self, lo: float, hi: float) -> list[MonotonePiece] | None:
        """An end that is within rounding of a piece's gets both pieces."""
        if max(-lo, hi) > MAX_ANGLE:
            return None
        first, last = (round((end - self.shift) / pi) for end in widened((lo, hi)))
        numbers = {*range(first, last + 1)[:END_PIECES], *range(first, last + 1)[-END_PIECES:]}
        return [self._piece(number, lo, hi) for number in sorted(numbers)]

    def _piece(self, number: int, lo: float, hi: float) -> MonotonePiece:
        centre = self.shift + number * pi
        sign = -1.0 if number % 2 else 1.0
        start, end = (min(max(centre + half, lo), hi) for half in (-pi / 2, pi / 2))
        return MonotonePiece(
            start, end, self.value(start), self.value(end), PeriodicInverse(math.asin, centre, sign)
        )

    def stretches(self, lo: float, hi: float) -> list[Interval]:
        if hi - lo > 3 * pi or max(-lo, hi) > MAX_ANGLE:
            return []
        numbers = range(math.ceil((lo - self.shift) / pi), math.floor((hi - self.shift) / pi) + 1)
        turns = [turn for number in numbers if lo < (turn := self.shift + number * pi) < hi]
        return list(pairwise([lo, *turns, hi]))

    def is_convex(self, lo: float, hi: float) -> bool:
        return self.value(lo / 2 + hi / 2) < 0


class Tangent(Periodic):
    def range(self) -> Interval:
        return EVERYTHING

    def _piece(self, number: int, lo: float, hi: float) -> MonotonePiece:
        centre = number * pi
        start, end = (min(max(centre + half, lo), hi) for half in (-pi / 2, pi / 2))
        inner = pi / 2 - 1e-12 * max(1.0, abs(centre))
        at_lo = self.value(start) if abs(start - centre) < inner else -inf
        at_hi = self.value(end) if abs(end - centre) < inner else inf
        return MonotonePiece(start, end, at_lo, at_hi, PeriodicInverse(math.atan, centre, 1.0))

    def stretches(self, lo: float, hi: float) -> list[Interval]:
        return super().stretches(lo, hi) if len(self.pieces(lo, hi) or ()) == 1 else []

    def is_convex(self, lo: float, hi: float) -> bool:
        return self.value(lo / 2 + hi / 2) > 0


def _power(x: float, exponent: float) -> float:
    """With the limits at zero and infinity, and TINY for an underflow."""
    sign = -1.0 if x < 0 and exponent % 2 == 1 else 1.0
    try:
        size = math.pow(abs(x), exponent)
    except (OverflowError, ValueError):
        size = inf
    return sign * (size or (TINY if 0 < abs(x) < inf else 0.0))


def _root(y: float, exponent: float) -> float:
    """One step of Newton's method makes up for the rounding of `1 / exponent`."""
    x = _power(abs(y), 1 / exponent)
    back = _power(x, exponent)
    if TINY < back < inf and TINY < x < inf:
        x *= 1 + (abs(y) / back - 1) / exponent
    return math.copysign(x, y)


def power_curve(exponent: float) -> Curve:
    """Only a whole exponent takes a negative base."""
    if exponent == 0:
        return Curve(lambda x: 1.0, lambda x: 0.0, float)
    parts: tuple[Function, Function, Function] = (
        lambda x: _power(x, exponent),
        lambda x: exponent * math.pow(x, exponent - 1),
        lambda y: _root(y, exponent),
    )
    if not exponent.is_integer():
        curve = Curve(*parts, (0.0, inf), is_open=exponent < 0)
        return curve.concave() if 0 < exponent < 1 else curve
    if exponent < 0:
        return Reciprocal(-exponent)
    return Curve(*parts, bends=True) if exponent % 2 else Even(*parts)


def power_range(base: Interval, exponent: Interval) -> Interval:
    """A power's magnitude is monotone in that of the base, and in the exponent."""
    lo, hi = base
    has_whole = exponent[1] - exponent[0] >= 1 or math.ceil(exponent[0]) <= exponent[1]
    halves = [(1.0, max(lo, 0.0), hi)] * (hi >= 0) + [(-1.0, max(-hi, 0.0), -lo)] * (lo < 0)
    ranges = []
    for sign, *ends in halves:
        least, most = around([_power(end, y) for end in ends for y in exponent])
        if sign > 0 or has_whole:
            ranges.append((least if sign > 0 else -most, most))
    return hull(ranges)


def _unlimited(function: Function, is_odd: bool = False) -> Function:
    """Infinite where it overflows, or has a pole."""

    def limit(x: float) -> float:
        try:
            return function(x)
        except (OverflowError, ValueError):
            return -inf if is_odd and x < 0 else inf

    return limit


def _exp(x: float) -> float:
    return _unlimited(math.exp)(x) or (TINY if x > -inf else 0.0)


def _logarithm(function: Function, inverse: Function, base: float) -> Curve:
    return Curve(
        lambda x: function(x) if x > 0 else -inf,
        lambda x: 1 / (x * math.log(base)),
        inverse,
        (0.0, inf),
        is_open=True,
    ).concave()


def _circle(x: float) -> float:
    return math.sqrt((1 - x) * (1 + x))


_sinh, _cosh = _unlimited(math.sinh, True), _unlimited(math.cosh)
_atanh = _unlimited(math.atanh, True)
_UNIT = (-1.0, 1.0)

CURVES: dict[str, Curve] = {
    "sqrt": Curve(
        math.sqrt, lambda x: 0.5 / math.sqrt(x), lambda y: _power(y, 2), (0.0, inf)
    ).concave(),
    "exp": Curve(_exp, math.exp, math.log),
    "ln": _logarithm(math.log, _exp, math.e),
    "log2": _logarithm(math.log2, lambda y: _power(2, y), 2),
    "log10": _logarithm(math.log10, lambda y: _power(10, y), 10),
    "sin": Periodic(math.sin, math.cos),
    "cos": Periodic(math.cos, lambda x: -math.sin(x), -pi / 2),
    "tan": Tangent(math.tan, lambda x: math.cos(x) ** -2),
    "asin": Curve(math.asin, lambda x: 1 / _circle(x), math.sin, _UNIT, bends=True),
    "acos": Curve(math.acos, lambda x: -1 / _circle(x), math.cos, _UNIT, bends=True).concave(),
    "atan": Curve(math.atan, lambda x: 1 / (1 + x * x), math.tan, bends=True).concave(),
    "sinh": Curve(_sinh, math.cosh, math.asinh, bends=True),
    "cosh": Even(_cosh, math.sinh, math.acosh),
    "tanh": Curve(math.tanh, lambda x: math.cosh(x) ** -2, _atanh, bends=True).concave(),
    "asinh": Curve(math.asinh, lambda x: 1 / math.hypot(x, 1), _sinh, bends=True).concave(),
    "acosh": Curve(
        math.acosh, lambda x: 1 / math.sqrt((x - 1) * (x + 1)), _cosh, (1.0, inf)
    ).concave(),
    "atanh": Curve(_atanh, lambda x: _circle(x) ** -2, math.tanh, _UNIT, is_open=True, bends=True),
}
