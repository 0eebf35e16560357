"""Linear constraints on the columns of a mixed model.

Bound 2c is the lower bound of column c, and 2c + 1 the lower bound of its negation. A *guard* is a
bound of a Boolean column: 2c says that it is true, and 2c + 1 that it is false. A *cause* is a set
of the integers' present bounds, as the bits of an integer.
"""

from dataclasses import dataclass
from math import inf

from fzn_hcsp.floats.propagation.intervals import OVERLAP

Summands = list[tuple[float, int]]  # coefficients and columns
ALWAYS = -1  # as a guard


@dataclass(slots=True)
class FloatRow:
    """`lo <= sum <= hi` if the guard holds. No column is there twice."""

    columns: list[int]
    coefficients: list[float]
    lo: float = -inf
    hi: float = inf
    guard: int = ALWAYS
    strictness: float = 0.0  # for `< hi`: the unit of the margin that stands for `<`
    cause: int = 0  # under which it holds
    is_integer: bool = False  # the integer engine has it too
    is_derived: bool = False  # its doubles are exact, and stand for no decimals

    def activity(self, point: list[float]) -> float:
        return sum([a * point[c] for a, c in zip(self.coefficients, self.columns, strict=True)])

    def doubt(self) -> float:
        """By how much a compiler's rounding may have moved its ends."""
        if self.is_derived or self.is_integer:
            return 0.0
        ends = [abs(end) for end in (self.lo, self.hi) if abs(end) < inf]
        return OVERLAP * max([min(1.0, max(map(abs, self.coefficients), default=1.0)), *ends])


@dataclass(slots=True)
class LpRow:
    """A row with one side or no guard, as the LP has it.

    With a finite `big_m` it always holds: its upper end rises by that while its guard is false.
    With an infinite one, it is only used while its guard holds.
    """

    row: FloatRow
    big_m: float = 0.0

    def entries(self) -> tuple[list[int], list[float], float]:
        """The columns, the coefficients, and what is added to the upper end."""
        row = self.row
        if not 0 < self.big_m < inf:
            return row.columns, row.coefficients, 0.0
        factor, shift = (-self.big_m, 0.0) if row.guard & 1 else (self.big_m, self.big_m)
        return [*row.columns, row.guard >> 1], [*row.coefficients, factor], shift


@dataclass(frozen=True, slots=True)
class Margins:
    """By how much `<` is made to hold, in a row's units of strictness."""

    proof: float  # a solution with less may be overlooked
    fine: float
    usual: float
    coarse: float  # for values so large that doubles cannot hold the usual one

    @classmethod
    def of(cls, tolerance: float) -> "Margins":
        return cls(tolerance / 1000, tolerance / 250, tolerance / 10, tolerance * 100)


def row_of(summands: Summands, lo: float, hi: float, guard: int = ALWAYS) -> FloatRow:
    merged: dict[int, float] = {}
    for coefficient, column in summands:
        merged[column] = merged.get(column, 0.0) + coefficient
    columns = [column for column, coefficient in merged.items() if coefficient]
    return FloatRow(columns, [merged[column] for column in columns], lo, hi, guard)


def upper_sides(row: FloatRow) -> list[FloatRow]:
    """The same, as rows with no lower end."""
    sides = []
    for sign, limit in ((1.0, row.hi), (-1.0, -row.lo)):
        if limit < inf:
            side = FloatRow(
                row.columns, [sign * a for a in row.coefficients], -inf, limit, row.guard
            )
            side.strictness, side.is_integer = row.strictness, row.is_integer
            sides.append(side)
    return sides
