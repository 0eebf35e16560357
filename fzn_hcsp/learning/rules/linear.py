"""The rules that add two constraints: R9 for inequalities, and R7 for parities.

Results leave out the variables that are fixed at the root.
"""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import NONE, Shape, Summand, Term, Var
from cython.cimports.fzn_hcsp.native import INFINITY, f64, gcd, i32, i64, i128, vector

NARROW = cython.declare(f64, 4.6e18)  # a little under 2**62


@cython.cclass
class Adder:
    trail: Trail
    coefficients: vector[i64]  # by variable; all 0 between calls
    touched: vector[i32]
    limit: i128
    is_wide: bool  # then a result's coefficients fit 64 bits, but its sums may take 128

    def __init__(self, trail: Trail, is_wide: bool) -> None:
        self.trail, self.is_wide = trail, is_wide

    def eliminate(
        self,
        first: cython.pointer[Term],
        second: cython.pointer[Term],
        pivot: Var,
        result: cython.pointer[Term],
    ) -> bool:
        """R9, where `second` has `pivot` and `first` its negation. False on overflow."""
        a, b = coefficient_of(first, pivot ^ 1), coefficient_of(second, pivot)
        if a == 0 or b == 0:
            return False
        divisor = gcd(a, b)
        a, b = a // divisor, b // divisor
        if b * _magnitude(self, first, pivot) + a * _magnitude(self, second, pivot) > NARROW:
            return False
        _add(self, first, b, pivot)
        _add(self, second, a, pivot)
        return _take_inequality(self, result)

    def normalise(self, term: cython.pointer[Term]) -> bool:
        """Gives an inequality the form of a result. False if a sum could overflow."""
        if _magnitude(self, term, NONE) > NARROW:
            return False
        _add(self, term, 1, NONE)
        return _take_inequality(self, term)

    def add_parities(
        self,
        first: cython.pointer[Term],
        second: cython.pointer[Term],
        result: cython.pointer[Term],
    ) -> cython.void:
        """R7: every variable that they share cancels."""
        _add(self, first, 1, NONE)
        _add(self, second, 1, NONE)
        result.shape, result.limit = Shape.PARITY, cython.cast(i64, self.limit) & 1
        result.summands.clear()
        for number in self.touched:
            if self.coefficients[number] & 1:
                result.summands.push_back(Summand(1, 2 * number))
            self.coefficients[number] = 0
        self.touched.clear()
        self.limit = 0


def coefficient_of(term: cython.pointer[Term], var: Var) -> i64:
    for summand in term.summands:
        if summand.var == var:
            return summand.coefficient
    return 0


def is_clause(trail: Trail, term: cython.pointer[Term]) -> bool:
    """Whether the inequality holds as soon as any variable is below its root maximum."""
    excess: i128 = _greatest_sum(trail, term) - term.limit
    for summand in term.summands:
        if summand.coefficient < excess:
            return False
    return True


@cython.cfunc
def _greatest_sum(trail: Trail, term: cython.pointer[Term]) -> i128:
    total: i128 = 0
    for summand in term.summands:
        total += cython.cast(i128, summand.coefficient) * trail.root_upper[summand.var]
    return total


@cython.cfunc
def _magnitude(adder: Adder, term: cython.pointer[Term], without: Var) -> f64:
    """Of what has to fit 64 bits."""
    trail = adder.trail
    total = abs(cython.cast(f64, term.limit))
    for summand in term.summands:
        if summand.var >> 1 != without >> 1:
            largest = max(trail.root_upper[summand.var], trail.root_upper[summand.var ^ 1], 1)
            total += cython.cast(f64, summand.coefficient) * (1 if adder.is_wide else largest)
    return total


@cython.cfunc
def _add(adder: Adder, term: cython.pointer[Term], factor: i64, without: Var) -> cython.void:
    trail = adder.trail
    adder.coefficients.resize(trail.upper.size() >> 1)
    adder.limit += factor * term.limit
    for summand in term.summands:
        if summand.var >> 1 == without >> 1:
            continue
        var, coefficient = summand.var, factor * summand.coefficient
        if trail.root_upper[var] == -trail.root_upper[var ^ 1]:
            adder.limit -= cython.cast(i128, coefficient) * trail.root_upper[var]
            continue
        if adder.coefficients[var >> 1] == 0:
            adder.touched.push_back(var >> 1)
        adder.coefficients[var >> 1] += -coefficient if var & 1 else coefficient


@cython.cfunc
def _take_inequality(adder: Adder, result: cython.pointer[Term]) -> bool:
    """False, with `result` spoilt, if a wide one's limit does not fit."""
    result.shape = Shape.LINEAR
    result.summands.clear()
    for number in adder.touched:
        coefficient = adder.coefficients[number]
        if coefficient != 0:
            result.summands.push_back(Summand(abs(coefficient), 2 * number + (coefficient < 0)))
            adder.coefficients[number] = 0
    adder.touched.clear()
    limit: i128 = _divide(result, _saturate(adder.trail, result, adder.limit))
    adder.limit = 0
    result.limit = cython.cast(i64, limit)
    return limit < INFINITY and limit > -INFINITY


@cython.cfunc
def _saturate(trail: Trail, term: cython.pointer[Term], limit: i128) -> i128:
    """No step down from the maximum needs to give more than the excess. Returns the new limit."""
    excess: i128 = _greatest_sum(trail, term) - limit
    for index in range(term.summands.size() if excess > 0 else 0):
        summand = term.summands[index]
        if summand.coefficient > excess:
            limit -= (summand.coefficient - excess) * trail.root_upper[summand.var]
            term.summands[index].coefficient = cython.cast(i64, excess)
    return limit


@cython.cfunc
def _divide(term: cython.pointer[Term], limit: i128) -> i128:
    """By the greatest common divisor. Returns the new limit, rounded down."""
    divisor: i64 = 0
    for summand in term.summands:
        divisor = gcd(summand.coefficient, divisor)
        if divisor == 1:
            return limit
    for index in range(term.summands.size()):
        term.summands[index].coefficient //= divisor
    divisor = max(divisor, 1)
    return limit // divisor - (limit % divisor < 0)
