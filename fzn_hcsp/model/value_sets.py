"""Sets of integers of any size, as ranges that ascend and are not adjacent."""

from collections.abc import Iterable
from math import inf

End = int | float  # the only floats are the two infinities
Ranges = tuple[tuple[End, End], ...]

EVERYTHING: Ranges = ((-inf, inf),)


def union(ranges: Iterable[tuple[End, End]]) -> Ranges:
    merged: list[tuple[End, End]] = []
    for lo, hi in sorted(ranges):
        if lo > hi:
            continue
        if merged and lo <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(merged[-1][1], hi))
        else:
            merged.append((lo, hi))
    return tuple(merged)


def of_values(values: Iterable[int]) -> Ranges:
    return union((value, value) for value in values)


def complement(ranges: Ranges) -> Ranges:
    starts = [-inf, *(hi + 1 for _, hi in ranges)]
    ends = [*(lo - 1 for lo, _ in ranges), inf]
    return tuple((lo, hi) for lo, hi in zip(starts, ends, strict=True) if lo < inf and hi > -inf)


def intersection(left: Ranges, right: Ranges) -> Ranges:
    return complement(union(complement(left) + complement(right)))


def clip(ranges: Ranges, lo: End, hi: End) -> Ranges:
    return tuple((max(a, lo), min(b, hi)) for a, b in ranges if max(a, lo) <= min(b, hi))


def preimage(values: Ranges, coefficient: int, offset: int) -> Ranges:
    """The x that put `coefficient * x + offset` among the values."""
    if coefficient < 0:
        values = tuple((-hi, -lo) for lo, hi in values)
        coefficient, offset = -coefficient, -offset
    return union(
        (
            lo if lo == -inf else -((offset - lo) // coefficient),
            hi if hi == inf else (hi - offset) // coefficient,
        )
        for lo, hi in values
    )


def size(ranges: Ranges) -> End:
    return sum(hi - lo + 1 for lo, hi in ranges)


def members(ranges: Ranges) -> list[int]:
    return [value for lo, hi in ranges for value in range(int(lo), int(hi) + 1)]
