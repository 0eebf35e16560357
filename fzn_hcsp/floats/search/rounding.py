"""Moves the integers of the LP's point to whole values, where that violates no row."""

import cython
from cython.cimports.fzn_hcsp.floats.doubles import ceil, doubles_in, fabs, floor
from cython.cimports.fzn_hcsp.native import f64, i8, i32, vector

from fzn_hcsp.floats.propagation.rows import FloatRow

WHOLE = cython.declare(f64, 1e-9)  # a value so near to a whole one counts as that
SLACK = cython.declare(f64, 1e-8)  # relative, by which a rounded point may miss a row


@cython.final
@cython.cclass
class PointRounding:
    """It does not move the `anchored` columns. A strict row must hold by `margin`."""

    starts: vector[i32]
    columns: vector[i32]
    coefficients: vector[f64]
    lo: vector[f64]
    hi: vector[f64]
    guards: vector[i32]
    uses: vector[vector[i32]]  # by column: the rows that it is in
    guarded: vector[vector[i32]]  # by guard
    integers: vector[i32]
    is_anchored: vector[i8]
    point: vector[f64]
    low: vector[f64]

    def __init__(
        self, size: int, integers: list[int], rows: list[FloatRow], anchored: set[int], margin: f64
    ) -> None:
        self.uses.resize(size)
        self.guarded.resize(2 * size)
        self.is_anchored.resize(size)
        for column in integers:
            self.integers.push_back(column)
            self.is_anchored[column] = column in anchored
        self.starts.push_back(0)
        for row in rows:
            for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                self.columns.push_back(column)
                self.coefficients.push_back(coefficient)
                self.uses[column].push_back(self.guards.size())
            if row.guard >= 0:
                self.guarded[row.guard].push_back(self.guards.size())
            self.starts.push_back(self.columns.size())
            self.guards.push_back(row.guard)
            self.lo.push_back(row.lo - SLACK * max(1.0, abs(row.lo)))
            slack = -margin * row.strictness or SLACK * max(1.0, abs(row.hi))
            self.hi.push_back(row.hi + slack)

    def take(self, point: list[float], packed_box: bytes) -> None:
        """For the methods below."""
        self.point.clear()
        for value in point:
            self.point.push_back(value)
        self.low = doubles_in(packed_box)

    def rounded(self, switched: list[int]) -> tuple[list[float], list[int]]:
        """The point, and the columns that are left fractional, or guard a violated row."""
        left = cython.declare(vector[i32])
        for column in self.integers:
            if WHOLE < self.point[column] - floor(self.point[column]) < 1 - WHOLE:
                left.push_back(column)
            else:
                self.point[column] = floor(self.point[column] + 0.5)
        for each in switched:
            guard: i32 = each
            if (
                self._is_on(guard)
                and self.low[guard] < 1 - (guard & 1)
                and not self._is_true(guard)
            ):
                left.push_back(guard >> 1)
        unsettled = [column for column in left if not self._settles(column)]
        unsettled = [column for column in unsettled if not self._settles(column)]
        return [self.point[column] for column in range(self.point.size())], unsettled

    def is_true(self, guard: i32) -> bool:
        """Whether the rows that it guards hold."""
        return self._is_true(guard)

    def obeys(self, guards: list[int]) -> bool:
        """Whether the rows hold of those guards that hold in the box."""
        for each in guards:
            guard: i32 = each
            if self.low[guard] >= 1 - (guard & 1) and not self._is_true(guard):
                return False
        return True

    @cython.cfunc
    def _is_on(self, guard: i32) -> bool:
        return guard < 0 or fabs(self.point[guard >> 1] + (guard & 1) - 1) < WHOLE

    @cython.cfunc
    def _is_true(self, guard: i32) -> bool:
        for row in self.guarded[guard]:
            if not self._holds(row):
                return False
        return True

    @cython.cfunc
    def _holds(self, row: i32) -> bool:
        activity: f64 = 0.0
        for place in range(self.starts[row], self.starts[row + 1]):
            activity += self.coefficients[place] * self.point[self.columns[place]]
        return self.lo[row] <= activity <= self.hi[row]

    @cython.cfunc
    def _settles(self, column: i32) -> bool:
        before: f64 = self.point[column]
        if self.is_anchored[column]:
            return False
        if before == floor(before):
            return self._moves(column, 1 - before)
        return self._moves(column, ceil(before)) or self._moves(column, floor(before))

    @cython.cfunc
    def _moves(self, column: i32, value: f64) -> bool:
        before: f64 = self.point[column]
        self.point[column] = value
        is_allowed: bool = self.low[2 * column] <= value <= -self.low[2 * column + 1]
        is_allowed = is_allowed and self._is_true(2 * column + (value == 0))
        for row in self.uses[column]:
            is_allowed = is_allowed and (not self._is_on(self.guards[row]) or self._holds(row))
        if not is_allowed:
            self.point[column] = before
        return is_allowed
