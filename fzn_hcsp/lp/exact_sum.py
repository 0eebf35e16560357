"""A linear expression in 128-bit integers, in which rows are added up."""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import Summand
from cython.cimports.fzn_hcsp.lp.types import Row
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i8, i32, i64, i128, vector


@cython.cclass
class ExactSum:
    """What is fixed at the root goes into the constant. Its callers keep it from overflowing."""

    trail: Trail
    coefficients: vector[i128]  # by variable
    is_listed: vector[i8]
    numbers: vector[i32]  # of the variables that have been added, though some may have cancelled
    constant: i128

    def __init__(self, trail: Trail) -> None:
        self.trail = trail

    def clear(self) -> cython.void:
        for number in self.numbers:
            self.coefficients[number], self.is_listed[number] = 0, False
        self.numbers.clear()
        self.constant = 0

    def add_row(self, factor: i64, row: cython.pointer[Row]) -> cython.void:
        """Adds something that is at most 0. The row must have an end on that side."""
        self.add_excess(factor, row, row.hi if factor > 0 else row.lo)

    def add_excess(self, factor: i64, row: cython.pointer[Row], end: i64) -> cython.void:
        """Adds `factor * (the row's sum - end)`."""
        self.constant -= cython.cast(i128, factor) * end
        for summand in row.summands:
            self.add(cython.cast(i128, factor) * summand.coefficient, summand.var)

    def negate(self) -> cython.void:
        self.constant = -self.constant
        for number in self.numbers:
            self.coefficients[number] = -self.coefficients[number]

    def greatest(self) -> i128:
        """Within the root bounds."""
        total: i128 = self.constant
        for number in self.numbers:
            coefficient: i128 = self.coefficients[number]
            if coefficient > 0:
                total += coefficient * self.trail.root_upper[2 * number]
            else:
                total -= coefficient * self.trail.root_upper[2 * number + 1]
        return total

    def write(self, summands: cython.pointer[vector[Summand]]) -> bool:
        """Its variable part. False if the coefficients' magnitudes add up to over MAX_VALUE."""
        summands.clear()
        total: i128 = 0
        for number in self.numbers:
            coefficient: i128 = self.coefficients[number]
            var = 2 * number + (coefficient < 0)
            if coefficient < 0:
                coefficient = -coefficient
            total += coefficient
            if total > MAX_VALUE:
                return False
            if coefficient != 0:
                summands.push_back(Summand(cython.cast(i64, coefficient), var))
        return True
