"""Turns the LP's duals into bounds that hold whatever the LP solver did.

For any multipliers y, `cost = y A x + (cost - y A) x`. The rows' ends bound the first part, and the
box bounds the second. That is computed here in doubles, with a bound on the error. Where an error
would be multiplied by an infinite or huge bound, `exact` does the same in rationals.
"""

from math import inf

import cython
from cython.cimports.fzn_hcsp.floats.doubles import doubles_in, fabs
from cython.cimports.fzn_hcsp.floats.lp.matrix import RowMatrix
from cython.cimports.fzn_hcsp.native import f64, i32, vector

from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.intervals import OUTWARDS, up
from fzn_hcsp.floats.propagation.rows import LpRow

INF = cython.declare(f64, inf)
NOISE = cython.declare(f64, OUTWARDS)
UNIT = cython.declare(f64, 2.0**-52)
NEGLIGIBLE = cython.declare(f64, 1e-14)  # of the largest dual


@cython.final
@cython.cclass
class Certificate:
    """`cost` is a bound's number, or -1 for a ray, which refutes the box if `least` is positive."""

    matrix: RowMatrix
    box: FloatBox
    low: vector[f64]  # the box's bounds
    rows: vector[i32]  # those that are used
    multipliers: vector[f64]
    reduced: vector[f64]  # by column
    weights: vector[f64]  # the sum of the magnitudes that went into it
    errors: vector[f64]
    bound: f64

    def __init__(self, matrix: RowMatrix, duals: list[float], cost: i32, box: FloatBox) -> None:
        self.matrix, self.box, self.low = matrix, box, doubles_in(box.packed())
        size: i32 = self.low.size() // 2
        self.reduced.resize(size)
        self.weights.resize(size)
        self.errors.assign(size, 3.0)
        if cost >= 0:
            self.reduced[cost >> 1], self.weights[cost >> 1] = 1 - 2 * (cost & 1), 1.0
        self._choose_rows(duals)
        total: f64 = 0.0
        spread: f64 = 0.0
        count: i32 = self.rows.size() + 3
        for place in range(self.rows.size()):
            row, y = self.rows[place], self.multipliers[place]
            self._subtract(row, y)
            term: f64 = y * (matrix.lo[row] if y > 0 else matrix.hi[row])
            total, spread = total + term - fabs(y) * matrix.doubts[row], spread + fabs(term)
        for column in range(size):
            self.errors[column] *= UNIT * self.weights[column]
            self.errors[column] += NOISE * fabs(self.reduced[column])
            term = self._own_term(column)
            total, spread, count = total + term, spread + fabs(term), count + (term != 0)
        self.bound = total - UNIT * count * spread
        if not self.bound < INF:
            self.bound = -INF

    @cython.cfunc
    def _choose_rows(self, duals: list[float]) -> None:
        largest: f64 = max(map(abs, duals), default=0.0)
        for row in range(min(len(duals), self.matrix.lo.size())):
            y: f64 = duals[row]
            end: f64 = self.matrix.lo[row] if y > 0 else self.matrix.hi[row]
            if NEGLIGIBLE * largest < fabs(y) < INF and fabs(end) < INF:
                self.rows.push_back(row)
                self.multipliers.push_back(y)

    @cython.cfunc
    def _subtract(self, row: i32, y: f64) -> cython.void:
        matrix = self.matrix
        for place in range(matrix.starts[row], matrix.starts[row + 1]):
            column = matrix.columns[place]
            self.reduced[column] -= y * matrix.values[place]
            self.weights[column] += fabs(y * matrix.values[place])
            self.errors[column] += 1

    @cython.cfunc
    def _term(self, column: i32, low: f64, negated_high: f64) -> f64:
        """The least that the column can add within those bounds."""
        least: f64 = INF
        for side in range(2):
            factor: f64 = self.reduced[column] + (2 * side - 1) * self.errors[column]
            term: f64 = fabs(factor) * (negated_high if factor < 0 else low) if factor != 0 else 0.0
            least = term if not term >= least else least
        return least

    @cython.cfunc
    def _own_term(self, column: i32) -> f64:
        return self._term(column, self.low[2 * column], self.low[2 * column + 1])

    def least(self) -> float:
        """No point of the box that satisfies the rows costs less."""
        return self.bound

    def used(self) -> list[tuple[LpRow, float]]:
        rows = self.matrix.rows
        return [(rows[self.rows[at]], self.multipliers[at]) for at in range(self.rows.size())]

    def noise_in(self, column: i32) -> tuple[float, float]:
        """Its reduced cost, and the sum of the magnitudes that went into that."""
        return self.reduced[column], self.weights[column]

    def cause(self, packed_root: bytes, slack: f64) -> int:
        """Of a bound that is lower by `slack`, which lets the root's bounds stand in for some."""
        root = doubles_in(packed_root)
        losses = []
        for column in range(self.reduced.size()):
            loss: f64 = self._own_term(column) - self._term(
                column, root[2 * column], root[2 * column + 1]
            )
            if not loss <= 0:
                losses.append((loss, column))
        losses.sort()
        cause, spare = self.cause_of_rows(), slack / 2
        for loss, column in losses:
            spare -= loss
            if not spare > 0 and fabs(self.reduced[column]) <= self.errors[column]:
                cause |= self.box.cause_of(column)
            elif not spare > 0:
                cause |= self.box.cause(2 * column + (self.reduced[column] < 0))
        return cause

    def cause_of_rows(self) -> int:
        cause: int = 0
        for row in self.rows:
            each = self.matrix.rows[row]
            cause |= self.box.cause(each.row.guard) if each.big_m == inf else each.row.cause
        return cause

    def reaches(self, gap: f64) -> list[tuple[int, float]]:
        """Bounds, and how far a column can go from each before its reduced cost fills the gap."""
        found = []
        for column in range(self.reduced.size()):
            rate: f64 = fabs(self.reduced[column]) - self.errors[column]
            if rate > 0 and rate * -(self.low[2 * column] + self.low[2 * column + 1]) > gap:
                found.append((2 * column + (self.reduced[column] < 0), up(gap / rate)))
        return found
