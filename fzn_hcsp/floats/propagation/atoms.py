"""The constraints of a mixed model that are not rows: how each narrows a box, and its envelope."""

import math
from abc import ABC, abstractmethod
from collections import deque
from math import inf

from fzn_hcsp.floats.propagation import intervals
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.curves import Curve, power_curve, power_range
from fzn_hcsp.floats.propagation.intervals import Interval, middle, up
from fzn_hcsp.floats.propagation.rows import FloatRow, Summands, row_of

MAX_SLOPE = 1e9  # a steeper line would only trouble the LP
MAX_OFFSET = 1e15
KEPT_TANGENTS = 8


class FloatAtom(ABC):
    @abstractmethod
    def columns(self) -> list[int]: ...

    @abstractmethod
    def propagate(self, box: FloatBox) -> None: ...


class ChoiceAtom(FloatAtom):
    """The result is one of the items, whose guard holds. Rows say so too, but have no hull."""

    def __init__(self, guards: list[int], items: list[int], result: int) -> None:
        self.guards, self.items, self.result = guards, items, result

    def columns(self) -> list[int]:
        return [*(guard >> 1 for guard in self.guards), *self.items, self.result]

    def propagate(self, box: FloatBox) -> None:
        for side in (0, 1):
            least, cause = inf, 0
            for guard, item in zip(self.guards, self.items, strict=True):
                if box.holds(guard ^ 1):
                    cause |= box.cause(guard ^ 1)
                else:
                    least = min(least, box.bound(2 * item + side))
                    cause |= box.cause(2 * item + side)
            if least < inf:
                box.raise_bound(2 * self.result + side, least, cause)


class Enveloped(ABC):
    """`result` is a function of the arguments, which rows can bound."""

    def __init__(self, arguments: list[int], result: int) -> None:
        self.arguments, self.result = arguments, result

    @abstractmethod
    def value(self, point: list[float]) -> float:
        """At the nearest point of its domain. It may be infinite."""

    @abstractmethod
    def envelope(self, box: FloatBox) -> list[FloatRow]:
        """Rows that hold throughout the box."""

    def cuts(self, box: FloatBox, point: list[float]) -> list[FloatRow]:
        """More such rows, made for a point that violates it."""
        return []

    def touch(self, point: list[float]) -> None:
        """Later envelopes should be tight at this solution, if they can."""
        return

    def violation(self, point: list[float]) -> float:
        result = point[self.result]
        return abs(self.value(point) - result) / max(1.0, abs(result))


class Nonlinear(Enveloped, FloatAtom):
    def columns(self) -> list[int]:
        return [*self.arguments, self.result]

    @abstractmethod
    def linearised(self, point: list[float]) -> tuple[Summands, float]:
        """Summands and a constant, whose sum is about the function near the point."""


class Norm(Enveloped):
    """The root of a constant plus weighted squares. Atoms say that too, but hide its convexity."""

    def __init__(
        self, weights: list[float], arguments: list[int], constant: float, result: int
    ) -> None:
        super().__init__(arguments, result)
        self.weights, self.constant = weights, constant
        self.tangents: deque[FloatRow] = deque(maxlen=KEPT_TANGENTS)

    def value(self, point: list[float]) -> float:
        pairs = zip(self.weights, self.arguments, strict=True)
        return math.hypot(math.sqrt(self.constant), *(math.sqrt(a) * point[x] for a, x in pairs))

    def envelope(self, box: FloatBox) -> list[FloatRow]:
        return list(self.tangents)

    def cuts(self, box: FloatBox, point: list[float]) -> list[FloatRow]:
        return self._tangent(point) if self.value(point) > point[self.result] else []

    def touch(self, point: list[float]) -> None:
        self._tangent(point)

    def _tangent(self, point: list[float]) -> list[FloatRow]:
        """By Cauchy and Schwarz, with a vector that is a little short of a unit."""
        length = self.value(point) * (1 + 1e-12) + 1e-100
        summands = [
            (a * point[x] / length, x) for a, x in zip(self.weights, self.arguments, strict=True)
        ]
        rows = _at_most([*summands, (-1.0, self.result)], -self.constant / length, 0)
        self.tangents += rows
        return rows


def _narrow(box: FloatBox, column: int, interval: Interval, cause: int) -> None:
    if interval[0] > interval[1]:
        box.fail(cause)
    else:
        box.narrow(column, *interval, cause)


def _at_most(summands: Summands, limit: float, cause: int) -> list[FloatRow]:
    if not (abs(limit) < MAX_OFFSET and all(abs(a) < MAX_SLOPE for a, _ in summands)):
        return []
    row = row_of(summands, -inf, limit)
    row.cause, row.is_derived = cause, True
    return [row]


class ProductAtom(Nonlinear):
    """Of two different columns. If `is_quotient`, the file has it as `x = result / y`."""

    def __init__(self, x: int, y: int, result: int, is_quotient: bool = False) -> None:
        super().__init__([x, y], result)
        self.is_quotient = is_quotient

    def value(self, point: list[float]) -> float:
        return point[self.arguments[0]] * point[self.arguments[1]]

    def violation(self, point: list[float]) -> float:
        if not self.is_quotient:
            return super().violation(point)
        x, y = (point[column] for column in self.arguments)
        return abs(point[self.result] / y - x) / max(1.0, abs(x)) if y else inf

    def propagate(self, box: FloatBox) -> None:
        x, y = self.arguments
        cause = box.cause_of(x) | box.cause_of(y)
        box.narrow(self.result, *intervals.product(box.interval(x), box.interval(y)), cause)
        for one, other in ((x, y), (y, x)):
            result = box.interval(self.result)
            if box.interval(other) != (0.0, 0.0):
                rest = intervals.factor(result, box.interval(other), box.interval(one))
                cause = box.cause_of(one) | box.cause_of(other) | box.cause_of(self.result)
                _narrow(box, one, rest, cause)

    def envelope(self, box: FloatBox) -> list[FloatRow]:
        """McCormick's: the product of two distances from bounds is not negative."""
        rows = []
        for x, y in (self.arguments, self.arguments[::-1]):
            lo, hi = box.interval(x)
            if lo == hi:
                for sign in (1.0, -1.0):
                    rows += _at_most([(sign * lo, y), (-sign, self.result)], 0.0, box.cause_of(x))
                return rows
        x, y = self.arguments
        for x_bound, x_sign in ((2 * x, 1.0), (2 * x + 1, -1.0)):
            for y_bound, y_sign in ((2 * y, 1.0), (2 * y + 1, -1.0)):
                a, b = box.bound(x_bound), box.bound(y_bound)
                summands = [(b * x_sign, x), (a * y_sign, y), (-x_sign * y_sign, self.result)]
                rows += _at_most(summands, up(a * b), box.cause(x_bound) | box.cause(y_bound))
        return rows

    def linearised(self, point: list[float]) -> tuple[Summands, float]:
        x, y = self.arguments
        return [(point[y], x), (point[x], y)], -point[x] * point[y]


class CurveAtom(Nonlinear):
    """Of a function of one column."""

    def __init__(self, curve: Curve, x: int, result: int) -> None:
        super().__init__([x], result)
        self.curve, self.x = curve, x
        self.touched: deque[float] = deque(maxlen=KEPT_TANGENTS)  # where cuts were made

    def value(self, point: list[float]) -> float:
        return self.curve.value(self._inside(point))

    def _inside(self, point: list[float]) -> float:
        return min(max(point[self.x], self.curve.domain[0]), self.curve.domain[1])

    def propagate(self, box: FloatBox) -> None:
        x, cause = box.interval(self.x), box.cause_of(self.x)
        _narrow(box, self.result, self.curve.image(x), cause)
        preimage = self.curve.preimage(box.interval(self.result), x)
        _narrow(box, self.x, preimage, cause | box.cause_of(self.result))

    def envelope(self, box: FloatBox) -> list[FloatRow]:
        lo, hi = x = box.interval(self.x)
        centre = middle(x)
        ends = [end if abs(end) < inf else centre + math.copysign(1.0, end) for end in x]
        return self._rows(box, [centre, *ends, *(t for t in self.touched if lo < t < hi)])

    def cuts(self, box: FloatBox, point: list[float]) -> list[FloatRow]:
        t = self._away_from_edge(point, box.interval(self.x))
        rows = [row for row in self._rows(box, [t]) if row.activity(point) > row.hi]
        if rows:
            self.touched.append(t)
        return rows

    def touch(self, point: list[float]) -> None:
        self.touched.append(point[self.x])

    def _away_from_edge(self, point: list[float], x: Interval) -> float:
        """At an end of its domain, a curve may be too steep for a tangent."""
        t = min(max(self._inside(point), x[0]), x[1])
        if abs(self.curve.slope(t)) < MAX_SLOPE:
            return t
        result = point[self.result]
        lo, hi = self.curve.preimage((result, result), x)
        return middle((lo, hi)) if lo <= hi else middle(x)

    def _rows(self, box: FloatBox, points: list[float]) -> list[FloatRow]:
        below, above = self.curve.lines(box.interval(self.x), points)
        rows, cause = [], box.cause_of(self.x)
        for sign, lines in ((1.0, below), (-1.0, above)):
            for slope, offset in lines:
                summands = [(sign * slope, self.x), (-sign, self.result)]
                rows += _at_most(summands, -sign * offset, cause)
        return rows

    def linearised(self, point: list[float]) -> tuple[Summands, float]:
        t = self._inside(point)
        if not abs(self.curve.slope(t)) < MAX_SLOPE:
            t = self._away_from_edge(point, self.curve.domain)
        if not abs(self.curve.slope(t)) < MAX_SLOPE:
            t += 1e-12 if t < self.curve.domain[1] else -1e-12
        slope = self.curve.slope(t)
        return [(slope, self.x)], self.curve.value(t) - slope * t


class PowerAtom(Nonlinear):
    """With a variable exponent, and a base that need not be positive."""

    def value(self, point: list[float]) -> float:
        try:
            return math.pow(*(point[column] for column in self.arguments))
        except (ValueError, OverflowError):
            return inf

    def _graph(self, box: FloatBox) -> CurveAtom | None:
        lo, hi = box.interval(self.arguments[1])
        return CurveAtom(power_curve(lo), self.arguments[0], self.result) if lo == hi else None

    def propagate(self, box: FloatBox) -> None:
        x, y = self.arguments
        cause, graph = box.cause_of(x) | box.cause_of(y), self._graph(box)
        if graph is not None:
            _narrow(box, self.result, graph.curve.image(box.interval(x)), cause)
            preimage = graph.curve.preimage(box.interval(self.result), box.interval(x))
            _narrow(box, x, preimage, cause | box.cause_of(self.result))
        else:
            _narrow(box, self.result, power_range(box.interval(x), box.interval(y)), cause)

    def envelope(self, box: FloatBox) -> list[FloatRow]:
        graph = self._graph(box)
        rows = [] if graph is None else graph.envelope(box)
        for row in rows:
            row.cause |= box.cause_of(self.arguments[1])
        return rows

    def linearised(self, point: list[float]) -> tuple[Summands, float]:
        x, y = self.arguments
        summands, constant = CurveAtom(power_curve(point[y]), x, self.result).linearised(point)
        rate = self.value(point) * math.log(point[x]) if point[x] > 0 else 0.0
        return [*summands, (rate, y)], constant - rate * point[y]
