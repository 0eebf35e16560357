"""Mixed-integer rounding cuts, of sums of the LP's rows. They hold wherever the root's bounds do.

A sum is first restated over clearances, which are not negative. Lowering a coefficient
or raising the limit then keeps it valid, and each is moved that way by more than its rounding.
"""

from math import inf

import cython
from cython.cimports.fzn_hcsp.floats.doubles import (
    Ceiling,
    Clearance,
    doubles_in,
    fabs,
    floor,
    sqrt,
)
from cython.cimports.fzn_hcsp.floats.lp.matrix import RowMatrix
from cython.cimports.fzn_hcsp.native import f64, i8, i32, vector

from fzn_hcsp.floats.propagation.rows import FloatRow

INF = cython.declare(f64, inf)
NOISE = cython.declare(f64, 1e-12)  # relative
LEAST_FRACTION = cython.declare(f64, 0.01)
LEAST_EFFICACY = cython.declare(f64, 1e-4)
MAX_RANGE = cython.declare(f64, 1e6)  # between a cut's coefficients
MAX_LIMIT = cython.declare(f64, 1e8)  # in units of the divisor
MAX_AGGREGATED = cython.declare(i32, 8)  # rows
MAX_DIVISORS = cython.declare(i32, 8)


@cython.final
@cython.cclass
class RowSum:
    """`sum of coefficient * column <= limit`, with the magnitudes that went into each number."""

    coefficients: vector[f64]
    weights: vector[f64]
    members: vector[i32]
    limit: f64
    weight: f64

    def __init__(self, size: i32) -> None:
        self.coefficients.resize(size)
        self.weights.resize(size)

    @cython.cfunc
    def clear(self) -> cython.void:
        for column in self.members:
            self.coefficients[column] = self.weights[column] = 0
        self.members.clear()
        self.limit = self.weight = 0

    @cython.cfunc
    def add(self, column: i32, coefficient: f64) -> cython.void:
        if self.weights[column] == 0 and coefficient != 0:
            self.members.push_back(column)
        self.coefficients[column] += coefficient
        self.weights[column] += fabs(coefficient)

    @cython.cfunc
    def raise_limit(self, amount: f64) -> cython.void:
        self.limit += amount
        self.weight += fabs(amount)

    @cython.cfunc
    def add_row(self, matrix: RowMatrix, row: i32, factor: f64, end: f64) -> cython.void:
        for place in range(matrix.starts[row], matrix.starts[row + 1]):
            self.add(matrix.columns[place], factor * matrix.values[place])
        self.raise_limit(factor * end)


@cython.final
@cython.cclass
class MixedSeparator:
    """For one point, and the rows that always hold. A column is within the `low` bounds."""

    matrix: RowMatrix
    low: vector[f64]
    point: vector[f64]
    is_integer: vector[i8]
    is_usable: vector[i8]  # by row
    nearest: vector[f64]  # by row: the end that the point is nearest to
    slacks: vector[f64]  # and how far it is from that
    uses: vector[vector[i32]]  # by column
    ceilings: vector[Ceiling]  # by bound: the one that is tightest at the point
    rows: vector[i32]  # being added up
    factors: vector[f64]
    total: RowSum
    cut: RowSum
    clearances: vector[Clearance]
    limit: f64  # of the sum of the clearances
    found: list[tuple[float, FloatRow]]

    def __init__(
        self, matrix: RowMatrix, packed_root: bytes, point: list[float], integers: list[int]
    ) -> None:
        self.matrix, self.low, self.found = matrix, doubles_in(packed_root), []
        self.total, self.cut = RowSum(len(point)), RowSum(len(point))
        self.is_integer.resize(len(point))
        self.uses.resize(len(point))
        for value in point:
            self.point.push_back(value)
        for column in integers:
            self.is_integer[column] = True
        for bound in range(self.low.size()):
            self.ceilings.push_back(Ceiling(-1, -self.low[bound ^ 1], 0.0))
        for row in range(matrix.lo.size()):
            each = matrix.rows[row]
            self._note_row(row, each.big_m < inf and not each.row.cause)

    @cython.cfunc
    def _note_row(self, row: i32, is_usable: bool) -> cython.void:
        matrix = self.matrix
        first, end = matrix.starts[row], matrix.starts[row + 1]
        activity: f64 = 0.0
        for place in range(first, end):
            activity += matrix.values[place] * self.point[matrix.columns[place]]
            if is_usable:
                self.uses[matrix.columns[place]].push_back(row)
        is_high: bool = matrix.hi[row] - activity <= activity - matrix.lo[row]
        self.is_usable.push_back(is_usable)
        self.nearest.push_back(matrix.hi[row] if is_high else matrix.lo[row])
        self.slacks.push_back(fabs(self.nearest[row] - activity))
        if is_usable and end - first == 2:
            self._note_ceilings(row, first, first + 1)
            self._note_ceilings(row, first + 1, first)

    @cython.cfunc
    def _note_ceilings(self, row: i32, own: i32, other: i32) -> cython.void:
        matrix = self.matrix
        column, integer = matrix.columns[own], matrix.columns[other]
        if self.is_integer[column] or not self.is_integer[integer]:
            return
        for side in range(2):
            sign: f64 = 1 - 2 * side
            limit: f64 = (-matrix.lo[row] if side else matrix.hi[row]) + matrix.doubts[row]
            size: f64 = fabs(matrix.values[own])
            ceiling = Ceiling(integer, limit / size, -sign * matrix.values[other] / size)
            bound: i32 = 2 * column + (sign * matrix.values[own] < 0)
            if self._height(ceiling) <= self._height(self.ceilings[bound]) + 1e-9 and limit < INF:
                self.ceilings[bound] = ceiling

    @cython.cfunc
    def _height(self, ceiling: Ceiling) -> f64:
        if ceiling.integer < 0:
            return ceiling.limit
        return ceiling.limit + ceiling.rise * self.point[ceiling.integer]

    @cython.cfunc
    def _room(self, bound: i32) -> f64:
        """Between the signed column and its ceiling."""
        value: f64 = self.point[bound >> 1]
        return self._height(self.ceilings[bound]) - (-value if bound & 1 else value)

    def best(self) -> list[FloatRow]:
        """The cuts so far, the deepest first."""
        return [row for _, row in sorted(self.found, key=lambda pair: -pair[0])]

    def from_multipliers(self, factors: list[float]) -> None:
        """Of a row of the tableau, this gives Gomory's cut."""
        self._start()
        for row in range(len(factors)):
            factor: f64 = factors[row]
            if fabs(factor) > 1e-11 and not self.is_usable[row]:
                return
            if fabs(factor) > 1e-11:
                self._include(row, factor)
        self._round(False)

    def from_paths(self) -> None:
        """From each tight row, it cancels the continuous columns that are off their bounds."""
        for row in range(self.is_usable.size()):
            if (
                self.is_usable[row]
                and self.slacks[row] < 1e-6
                and not self.matrix.rows[row].row.is_derived
            ):
                for side in range(2):
                    self._start()
                    self._include(row, 1 - 2 * side)
                    self._round(True)
                    while self.rows.size() < MAX_AGGREGATED and self._extend():
                        self._round(True)

    @cython.cfunc
    def _start(self) -> cython.void:
        self.rows.clear()
        self.factors.clear()
        self.total.clear()

    @cython.cfunc
    def _include(self, row: i32, factor: f64) -> cython.void:
        self.rows.push_back(row)
        self.factors.push_back(factor)
        self.total.add_row(self.matrix, row, factor, self.nearest[row])
        self.total.raise_limit(fabs(factor) * self.matrix.doubts[row])

    @cython.cfunc
    def _extend(self) -> bool:
        matrix, total = self.matrix, self.total
        column: i32 = -1
        row: i32 = -1
        most: f64 = 1e-6
        for member in total.members:
            if not self.is_integer[member] and fabs(total.coefficients[member]) > 1e-9:
                room: f64 = min(self._room(2 * member), self._room(2 * member + 1))
                if room > most and self._row_with(member) >= 0:
                    column, row, most = member, self._row_with(member), room
        if row < 0:
            return False
        for place in range(matrix.starts[row], matrix.starts[row + 1]):
            if matrix.columns[place] == column:
                self._include(row, -total.coefficients[column] / matrix.values[place])
                break
        return True

    @cython.cfunc
    def _row_with(self, column: i32) -> i32:
        """The shortest tight one that is not yet in the sum."""
        starts = self.matrix.starts.data()
        best: i32 = -1
        for row in self.uses[column]:
            is_new: bool = self.slacks[row] < 1e-6
            for taken in self.rows:
                is_new = is_new and taken != row
            if is_new and (
                best < 0 or starts[row + 1] - starts[row] < starts[best + 1] - starts[best]
            ):
                best = row
        return best

    @cython.cfunc
    def _restate(self) -> bool:
        """As clearances. False if a column has no bound."""
        matrix, total, whole = self.matrix, self.total, self.cut
        self.clearances.clear()
        whole.clear()
        whole.limit, whole.weight = total.limit, total.weight
        for place in range(self.rows.size()):
            row = self.rows[place]
            factor: f64 = self.factors[place] * (1 if self.nearest[row] == matrix.hi[row] else -1)
            if matrix.lo[row] < matrix.hi[row] and factor < 0:
                factor *= 1 + NOISE
                self.clearances.push_back(
                    Clearance(-1, row, Ceiling(-1, 0, 0), factor, self.slacks[row])
                )
                whole.raise_limit(-factor * matrix.doubts[row])
        for column in total.members:
            if self.is_integer[column]:
                whole.add(column, total.coefficients[column])
                whole.weights[column] += total.weights[column] * (whole.weights[column] > 0)
            elif not self._substitute(column, total.coefficients[column], total.weights[column]):
                return False
        for column in total.members:
            if self.is_integer[column] and whole.weights[column] == 0:
                whole.raise_limit(NOISE * total.weights[column] * self._size(column))
        for place in range(whole.members.size()):
            column = whole.members[place]
            if not self._substitute(column, whole.coefficients[column], whole.weights[column]):
                return False
        self.limit = whole.limit + NOISE * whole.weight
        return self.limit < INF

    @cython.cfunc
    def _size(self, column: i32) -> f64:
        return max(fabs(self.low[2 * column]), fabs(self.low[2 * column + 1]))

    @cython.cfunc
    def _substitute(self, column: i32, coefficient: f64, weight: f64) -> bool:
        """By its distance from the nearer of its ceiling and its floor."""
        whole = self.cut
        above, below = self._room(2 * column), self._room(2 * column + 1)
        is_low: bool = below < above - 1e-9 or (below <= above + 1e-9 and coefficient > 0)
        bound: i32 = 2 * column + is_low
        ceiling = self.ceilings[bound]
        if not ceiling.limit < INF:
            return False
        signed: f64 = -coefficient if is_low else coefficient
        whole.raise_limit(-signed * ceiling.limit)
        whole.weight += weight * fabs(ceiling.limit)
        if ceiling.integer >= 0:
            whole.add(ceiling.integer, signed * ceiling.rise)
            whole.weight += weight * fabs(ceiling.rise) * self._size(ceiling.integer)
        factor: f64 = -signed - NOISE * weight
        if factor < 0 or self.is_integer[column]:
            self.clearances.push_back(Clearance(bound, -1, ceiling, factor, self._room(bound)))
        return True

    @cython.cfunc
    def _is_whole(self, clearance: Clearance) -> bool:
        return clearance.bound >= 0 and self.is_integer[clearance.bound >> 1] != 0

    @cython.cfunc
    def _round(self, tries_divisors: bool) -> None:
        if not self._restate():
            return
        divisor: f64 = 1.0
        best: f64 = self._efficacy(divisor)
        tried: i32 = 0
        for clearance in self.clearances:
            size: f64 = fabs(clearance.coefficient)
            if tries_divisors and tried < MAX_DIVISORS and self._is_whole(clearance):
                if clearance.value > 1e-6 and size > 1e-6:
                    tried += 1
                    if self._efficacy(size) > best:
                        divisor, best = size, self._efficacy(size)
        if best > LEAST_EFFICACY:
            self._write(divisor)

    @cython.cfunc
    def _rounded(self, clearance: Clearance, divisor: f64, fraction: f64) -> f64:
        scaled: f64 = clearance.coefficient / divisor
        if not self._is_whole(clearance):
            return scaled / (1 - fraction)
        return floor(scaled) + max(0.0, scaled - floor(scaled) - fraction) / (1 - fraction)

    @cython.cfunc
    def _efficacy(self, divisor: f64) -> f64:
        limit: f64 = self.limit / divisor
        fraction: f64 = limit - floor(limit)
        if not (LEAST_FRACTION < fraction < 1 - LEAST_FRACTION and fabs(limit) < MAX_LIMIT):
            return 0.0
        excess: f64 = -floor(limit)
        norm: f64 = 1e-12
        for clearance in self.clearances:
            coefficient = self._rounded(clearance, divisor, fraction)
            excess, norm = excess + coefficient * clearance.value, norm + coefficient * coefficient
        return excess / sqrt(norm)

    @cython.cfunc
    def _write(self, divisor: f64) -> None:
        """Back in the columns."""
        matrix, cut = self.matrix, self.cut
        limit: f64 = self.limit / divisor
        cut.clear()
        cut.raise_limit(floor(limit))
        for clearance in self.clearances:
            factor: f64 = self._rounded(clearance, divisor, limit - floor(limit))
            if clearance.row >= 0:
                end: f64 = self.nearest[clearance.row]
                cut.raise_limit(fabs(factor) * matrix.doubts[clearance.row])
                factor = -factor if end == matrix.hi[clearance.row] else factor
                cut.add_row(matrix, clearance.row, factor, end)
            else:
                cut.add(clearance.bound >> 1, factor if clearance.bound & 1 else -factor)
                cut.raise_limit(-factor * clearance.ceiling.limit)
                if clearance.ceiling.integer >= 0:
                    cut.add(clearance.ceiling.integer, factor * clearance.ceiling.rise)
        self._keep()

    @cython.cfunc
    def _keep(self) -> None:
        """A tiny coefficient goes into the limit. Noise in any is made safe by a bound."""
        cut = self.cut
        largest: f64 = 0.0
        for column in cut.members:
            largest = max(largest, fabs(cut.coefficients[column]))
        columns, coefficients = [], []
        activity: f64 = 0.0
        norm: f64 = 0.0
        limit: f64 = cut.limit + NOISE * cut.weight
        for column in cut.members:
            error: f64 = NOISE * cut.weights[column]
            side: i32 = (
                self.low[2 * column + 1] > self.low[2 * column] if self._size(column) == INF else 0
            )
            safe: f64 = cut.coefficients[column] + (error if side else -error)
            limit += 2 * error * fabs(self.low[2 * column + side])
            if fabs(safe) * MAX_RANGE < largest:
                end: f64 = self.low[2 * column + (safe < 0)]
                if end > -INF:
                    limit -= fabs(safe) * (end - NOISE * fabs(end))
                    continue
                limit += largest / MAX_RANGE * fabs(self.low[2 * column + side])
                safe = largest / MAX_RANGE * (1 if side else -1)
            columns.append(column)
            coefficients.append(safe)
            activity, norm = activity + safe * self.point[column], norm + safe * safe
        if norm > 0 and activity - limit > LEAST_EFFICACY * sqrt(norm):
            row = FloatRow(columns, coefficients, -inf, limit, is_derived=True)
            self.found.append(((activity - limit) / sqrt(norm), row))
