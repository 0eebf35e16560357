"""Interval arithmetic, rounded outwards.

A result moves out by 64 units in its last place. That covers its own rounding, the error of the C
library's functions, and the last digit of a constant that a compiler has computed and printed.
"""

from math import inf

Interval = tuple[float, float]  # empty if lo > hi

OUTWARDS = 2.0**-46  # relative
OVERLAP = 1e-12  # relative to at least 1: bounds that cross by less are no conflict
TINY = 1e-300  # stands for a result that underflows
EVERYTHING = (-inf, inf)
NOTHING = (inf, -inf)


def up(value: float) -> float:
    return value + OUTWARDS * abs(value) if value > -inf else value


def down(value: float) -> float:
    return value - OUTWARDS * abs(value) if value < inf else value


def hull(intervals: list[Interval]) -> Interval:
    proper = [(lo, hi) for lo, hi in intervals if lo <= hi]
    return (min(lo for lo, _ in proper), max(hi for _, hi in proper)) if proper else NOTHING


def around(values: list[float]) -> Interval:
    """An end within TINY of zero, but for zero itself, may have underflowed."""
    lo, hi = min(values), max(values)
    if 0 < abs(lo) <= TINY:
        lo = -TINY if lo < 0 else 0.0
    if 0 < abs(hi) <= TINY:
        hi = TINY if hi > 0 else 0.0
    return down(lo), up(hi)


def product(x: Interval, y: Interval) -> Interval:
    return around([_times(a, b) for a in x for b in y])


def _times(a: float, b: float) -> float:
    if a == 0 or b == 0:
        return 0.0
    return a * b or (TINY if (a > 0) == (b > 0) else -TINY)


def factor(result: Interval, other: Interval, within: Interval) -> Interval:
    """The hull of the x within an interval for which `x * other` can be `result`."""
    lo, hi = other
    if lo <= 0 <= hi and result[0] <= 0 <= result[1]:
        return EVERYTHING
    pieces = []
    if hi > 0:
        pieces.append(product(result, (min(down(1 / hi), 1e308), up(1 / lo) if lo > 0 else inf)))
    if lo < 0:
        pieces.append(product(result, (down(1 / hi) if hi < 0 else -inf, max(up(1 / lo), -1e308))))
    near = widened(within)
    return hull([piece for piece in pieces if piece[0] <= near[1] and piece[1] >= near[0]])


def widened(interval: Interval) -> Interval:
    """By the overlap that is no conflict."""
    lo, hi = interval
    return lo - OVERLAP * max(1.0, abs(lo)), hi + OVERLAP * max(1.0, abs(hi))


def middle(interval: Interval) -> float:
    """Or, if it has an infinite end, its point nearest to zero."""
    lo, hi = interval
    return lo / 2 + hi / 2 if hi - lo < inf else min(max(0.0, lo), hi)
