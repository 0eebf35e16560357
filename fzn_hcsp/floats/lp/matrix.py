"""The rows of the LP as proofs use them: a strict one has only the margin of proofs."""

import cython
from cython.cimports.fzn_hcsp.native import f64, i32, vector

from fzn_hcsp.floats.propagation.rows import LpRow


@cython.cclass
class RowMatrix:
    rows: list[LpRow]
    margin: f64
    starts: vector[i32]
    columns: vector[i32]
    values: vector[f64]
    lo: vector[f64]
    hi: vector[f64]
    doubts: vector[f64]  # by how much rounding may have moved the ends

    def __init__(self, margin: f64) -> None:
        self.rows, self.margin = [], margin
        self.starts.push_back(0)

    def extend(self, rows: list[LpRow]) -> None:
        self.rows += rows
        for each in rows:
            row = each.row
            columns, coefficients, shift = each.entries()
            for column in columns:
                self.columns.push_back(column)
            for coefficient in coefficients:
                self.values.push_back(coefficient)
            self.starts.push_back(self.columns.size())
            self.lo.push_back(row.lo)
            self.hi.push_back(row.hi - self.margin * row.strictness + shift)
            self.doubts.push_back(row.doubt() + 1e-15 * shift)

    def keep(self, count: i32) -> None:
        """The first so many."""
        del self.rows[count:]
        self.starts.resize(count + 1)
        self.columns.resize(self.starts.back())
        self.values.resize(self.starts.back())
        self.lo.resize(count)
        self.hi.resize(count)
        self.doubts.resize(count)
