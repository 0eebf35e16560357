"""The rules that add two constraints: R9 for inequalities, and R7 for parities.

Results leave out the variables that are fixed at the root.
"""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import NONE, Shape, Summand, Term, Var
from cython.cimports.fzn_hcsp.native import f64, floor_div, gcd, i32, i64, vector

MAX_MAGNITUDE = cython.declare(f64, 4.6e18)  # a little under 2**62


@cython.cclass
class Adder:
    trail: Trail
    coefficients: vector[i64]  # by variable; all 0 between calls
    touched: vector[i32]
    limit: i64

    def __init__(self, trail: Trail) -> None:
        self.trail = trail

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
        size = b * _magnitude(self.trail, first, pivot) + a * _magnitude(self.trail, second, pivot)
        if size > MAX_MAGNITUDE:
            return False
        _add(self, first, b, pivot)
        _add(self, second, a, pivot)
        _take_inequality(self, result)
        return True

    def normalise(self, term: cython.pointer[Term]) -> bool:
        """Gives an inequality the form of a result. False if a sum could overflow."""
        if _magnitude(self.trail, term, NONE) > MAX_MAGNITUDE:
            return False
        _add(self, term, 1, NONE)
        _take_inequality(self, term)
        return True

    def add_parities(
        self,
        first: cython.pointer[Term],
        second: cython.pointer[Term],
        result: cython.pointer[Term],
    ) -> cython.void:
        """R7: every variable that they share cancels."""
        _add(self, first, 1, NONE)
        _add(self, second, 1, NONE)
        result.shape, result.limit = Shape.PARITY, self.limit & 1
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
    excess = _excess(trail, term)
    for summand in term.summands:
        if summand.coefficient < excess:
            return False
    return True


@cython.cfunc
def _excess(trail: Trail, term: cython.pointer[Term]) -> i64:
    excess = -term.limit
    for summand in term.summands:
        excess += summand.coefficient * trail.root_upper[summand.var]
    return excess


@cython.cfunc
def _magnitude(trail: Trail, term: cython.pointer[Term], without: Var) -> f64:
    total = abs(cython.cast(f64, term.limit))
    for summand in term.summands:
        if summand.var >> 1 != without >> 1:
            largest = max(trail.root_upper[summand.var], trail.root_upper[summand.var ^ 1], 1)
            total += cython.cast(f64, summand.coefficient) * largest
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
            adder.limit -= coefficient * trail.root_upper[var]
            continue
        if adder.coefficients[var >> 1] == 0:
            adder.touched.push_back(var >> 1)
        adder.coefficients[var >> 1] += -coefficient if var & 1 else coefficient


@cython.cfunc
def _take_inequality(adder: Adder, result: cython.pointer[Term]) -> cython.void:
    result.shape, result.limit = Shape.LINEAR, adder.limit
    result.summands.clear()
    for number in adder.touched:
        coefficient = adder.coefficients[number]
        if coefficient != 0:
            result.summands.push_back(Summand(abs(coefficient), 2 * number + (coefficient < 0)))
            adder.coefficients[number] = 0
    adder.touched.clear()
    adder.limit = 0
    _saturate(adder.trail, result)
    _divide(result)


@cython.cfunc
def _saturate(trail: Trail, term: cython.pointer[Term]) -> cython.void:
    """No step down from the maximum needs to give more than the excess."""
    excess = _excess(trail, term)
    for index in range(term.summands.size() if excess > 0 else 0):
        summand = term.summands[index]
        if summand.coefficient > excess:
            term.limit -= (summand.coefficient - excess) * trail.root_upper[summand.var]
            term.summands[index].coefficient = excess


@cython.cfunc
def _divide(term: cython.pointer[Term]) -> cython.void:
    """By the greatest common divisor, rounding the limit down."""
    divisor: i64 = 0
    for summand in term.summands:
        divisor = gcd(summand.coefficient, divisor)
        if divisor == 1:
            return
    for index in range(term.summands.size()):
        term.summands[index].coefficient //= divisor
    term.limit = floor_div(term.limit, max(divisor, 1))
