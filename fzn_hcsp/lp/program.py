"""The LP as exact data: its rows, its objective, and the structures that cuts are made from."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Var
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.types import Resource, Row, Tour, sqrt
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    f64,
    floor_div,
    gcd,
    i8,
    i32,
    i64,
    i128,
    vector,
)


@cython.cclass
class LinearProgram:
    """Every row holds in every solution that the engine's root still allows."""

    domains: Domains
    rows: vector[Row]
    cost: Var  # 0 if there is no objective
    objective: Row  # its sum is minimised, and is at most `cost + hi`
    columns: vector[Var]
    column_of: vector[i32]  # by variable
    is_derived: vector[i8]  # by variable: it is a whole number once some others are
    values: vector[f64]  # by signed variable: the last solution
    tours: vector[Tour]
    resources: vector[Resource]
    nonzeros: i64  # of all the rows ever added

    def __init__(self, domains: Domains, cost: Var) -> None:
        self.domains, self.cost = domains, cost

    def add_row(self, total: ExactSum, is_equation: bool, kind: i32) -> bool:
        """`total <= 0`, or `= 0`. False if it is left out, since it is idle or too large."""
        if not is_equation and total.greatest() <= 0:
            return False
        if total.constant > MAX_VALUE or total.constant < -MAX_VALUE:
            return False
        self.rows.resize(self.rows.size() + 1)
        row = cython.address(self.rows[self.rows.size() - 1])
        if not total.write(cython.address(row.summands)) or row.summands.empty():
            self.rows.pop_back()
            return False
        row.hi, row.kind, row.slot = -cython.cast(i64, total.constant), kind, NONE
        row.lo = row.hi if is_equation else -INFINITY
        if not is_equation:
            _tighten(self.domains, row, total.greatest())
        set_norm(row)
        self.nonzeros += row.summands.size()
        return True

    def note_derived(self, var: Var) -> cython.void:
        self.is_derived.resize(self.domains.upper.size() >> 1)
        self.is_derived[var >> 1] = self.domains.width(var) > 1

    def activity(self, row: cython.pointer[Row]) -> f64:
        total: f64 = 0
        for summand in row.summands:
            total += summand.coefficient * self.values[summand.var]
        return total

    def efficacy(self, row: cython.pointer[Row]) -> f64:
        """How far the last solution lies beyond it."""
        activity = self.activity(row)
        return max(activity - row.hi, row.lo - activity) / row.norm


def set_norm(row: cython.pointer[Row]) -> cython.void:
    squares: f64 = 0
    for summand in row.summands:
        squares += cython.cast(f64, summand.coefficient) * summand.coefficient
    row.norm = sqrt(squares)


@cython.cfunc
def _tighten(d: Domains, row: cython.pointer[Row], excess: i128) -> cython.void:
    """No coefficient need exceed the most by which the sum can pass its end. Then the gcd goes."""
    divisor: i64 = 0
    for index in range(row.summands.size()):
        summand = cython.address(row.summands[index])
        is_bit: bool = d.root_upper[summand.var & ~1] == 1 and d.root_upper[summand.var | 1] == 0
        if is_bit and summand.coefficient > excess:
            row.hi -= (summand.coefficient - cython.cast(i64, excess)) * d.root_upper[summand.var]
            summand.coefficient = cython.cast(i64, excess)
        divisor = gcd(summand.coefficient, divisor) if divisor != 1 else 1
    for index in range(row.summands.size() if divisor > 1 else 0):
        row.summands[index].coefficient //= divisor
    row.hi = floor_div(row.hi, divisor)
