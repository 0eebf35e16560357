"""Mixed-integer rounding of a sum of rows, after Marchand and Wolsey, in integers throughout.

With its slacks, the sum is an equation `Σ a x = b` over integers that are not negative. For a
divisor d and r = b mod d, `f(a) = (d - r) floor(a / d) + max(a mod d - r, 0)` is superadditive, so
`Σ f(a) x <= f(b)`. And |f(a)| <= |a|, so the cut overflows no sooner than the sum.
"""

import cython
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, Multiple, Shifted, floor, sqrt
from cython.cimports.fzn_hcsp.native import INFINITY, f64, floor_div, i32, i64, i128, vector

MAX_MAGNITUDE = cython.declare(f64, 1e18)  # of all the sum's coefficients
MAX_DIVISORS = cython.declare(i32, 8)
MIN_FRACTION = cython.declare(f64, 0.01)  # of b / d, from either integer


@cython.cclass
class Rounding(Separator):
    """The base of the families that differ in how they choose `multiples`."""

    multiples: vector[Multiple]
    base: ExactSum  # their sum, without the slacks
    terms: vector[Shifted]  # the equation
    total: i128  # and its right-hand side

    def __init__(self, solver: LpSolver) -> None:
        Separator.__init__(self, solver)
        self.base = ExactSum(self.domains)

    def aggregate(self) -> bool:
        """Adds up the multiples. False if that could overflow."""
        self.base.clear()
        self.terms.clear()
        magnitude: f64 = 0
        for multiple in self.multiples:
            row = cython.address(self.program.rows[multiple.row])
            magnitude += abs(multiple.factor) * row.norm * sqrt(row.summands.size())
            if magnitude > MAX_MAGNITUDE:
                return False
            _add_with_slack(self, multiple)
        _shift_to_bounds(self)
        return True

    def offer_rounded(self) -> bool:
        divisor = _best_divisor(self)
        if divisor < 2:
            return False
        remainder = _remainder(self.total, divisor)
        self.cut.constant = -((self.total - remainder) // divisor) * (divisor - remainder)
        for term in self.terms:
            quotient = floor_div(term.coefficient, divisor)
            excess = max(term.coefficient - quotient * divisor - remainder, 0)
            _add_term(self, quotient * (divisor - remainder) + excess, term.subject)
        return self.offer()


@cython.cfunc
def _add_with_slack(rounding: Rounding, multiple: Multiple) -> cython.void:
    """The slack is from the nearer end."""
    row = cython.address(rounding.program.rows[multiple.row])
    activity = rounding.program.activity(row)
    is_low: bool = row.hi == INFINITY or (
        row.lo != -INFINITY and activity - row.lo < row.hi - activity
    )
    rounding.base.add_excess(multiple.factor, row, row.lo if is_low else row.hi)
    rounding.work += row.summands.size() // 8
    if row.lo != row.hi:
        slack = max(activity - row.lo if is_low else row.hi - activity, 0.0)
        factor = -multiple.factor if is_low else multiple.factor
        rounding.terms.push_back(Shifted(factor, slack, row.norm, ~(2 * multiple.row + is_low)))


@cython.cfunc
def _shift_to_bounds(rounding: Rounding) -> cython.void:
    """Each variable counts from its nearer bound."""
    base, d, values = rounding.base, rounding.domains, rounding.program.values.data()
    rounding.total = -base.constant
    for number in base.numbers:
        var, coefficient = 2 * number, cython.cast(i64, base.coefficients[number])
        if coefficient == 0:
            continue
        if d.root_upper[var] - values[var] < values[var] + d.root_upper[var + 1]:
            var, coefficient = var + 1, -coefficient
        rounding.total += cython.cast(i128, coefficient) * d.root_upper[var ^ 1]
        rounding.terms.push_back(Shifted(coefficient, values[var] + d.root_upper[var ^ 1], 1, var))


@cython.cfunc
def _remainder(dividend: i128, divisor: i64) -> i64:
    remainder = cython.cast(i64, dividend % divisor)
    return remainder + divisor if remainder < 0 else remainder


@cython.cfunc
def _best_divisor(rounding: Rounding) -> i64:
    """From the coefficients of the variables between their bounds, and halves. 0 if none."""
    tried = cython.declare(vector[i64])
    for term in rounding.terms:
        if term.value > TOLERANCE and term.subject >= 0 and tried.size() < MAX_DIVISORS:
            tried.push_back(abs(term.coefficient))
    best: i64 = 0
    best_efficacy: f64 = TOLERANCE
    count = tried.size()
    for attempt in range(count + 3):
        if attempt == count:
            for halvings in range(1, 4):
                tried.push_back(best >> halvings)
        efficacy = _estimate(rounding, tried[attempt])
        if efficacy > best_efficacy:
            best, best_efficacy = tried[attempt], efficacy
    return best


@cython.cfunc
def _estimate(rounding: Rounding, divisor: i64) -> f64:
    """The cut's efficacy, in doubles, as if the slacks were variables."""
    if divisor < 2:
        return 0
    remainder = _remainder(rounding.total, divisor)
    fraction = cython.cast(f64, remainder) / divisor
    if not MIN_FRACTION < fraction < 1 - MIN_FRACTION:
        return 0
    violation = -cython.cast(f64, (rounding.total - remainder) // divisor)
    squares: f64 = 1e-9
    for term in rounding.terms:
        quotient = cython.cast(f64, term.coefficient) / divisor
        rounded = floor(quotient) + max(quotient - floor(quotient) - fraction, 0.0) / (1 - fraction)
        violation += rounded * term.value
        squares += rounded * rounded * term.norm * term.norm
    rounding.work += rounding.terms.size() // 8
    return violation / sqrt(squares)


@cython.cfunc
def _add_term(rounding: Rounding, coefficient: i64, subject: i32) -> cython.void:
    if coefficient == 0:
        return
    if subject >= 0:
        rounding.cut.add(coefficient, subject)
        rounding.cut.constant += (
            cython.cast(i128, coefficient) * rounding.domains.root_upper[subject ^ 1]
        )
        return
    row = cython.address(rounding.program.rows[~subject >> 1])
    if ~subject & 1:
        rounding.cut.add_excess(coefficient, row, row.lo)
    else:
        rounding.cut.add_excess(-coefficient, row, row.hi)
