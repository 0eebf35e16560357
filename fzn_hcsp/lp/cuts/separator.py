"""What every family of cuts has in common: a cut in hand, and the way into the pool."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import MIN_EFFICACY, RowKind
from cython.cimports.fzn_hcsp.native import f64, i64, i128

MIN_RESOLUTION = cython.declare(f64, 1 << 14)  # the largest coefficient, after rounding
MAX_RESOLUTION = cython.declare(f64, 1 << 24)
RESOLUTION_PER_DISTANCE = cython.declare(f64, 200)  # of the solution from the bounds, in all
WEIGHT_OF_WIDTH = cython.declare(f64, 1e-3)  # what a rounding loses far from the solution


@cython.cclass
class Separator:
    solver: LpSolver
    program: LinearProgram
    domains: Domains
    cut: ExactSum  # at most 0. Its coefficients' magnitudes add up to less than 2**64
    runs_in_tree: bool  # and not at the root alone
    offered: i64
    work: i64

    def __init__(self, solver: LpSolver) -> None:
        self.solver, self.program, self.domains = solver, solver.program, solver.program.domains
        self.cut = ExactSum(self.domains)

    def separate(self) -> cython.int:
        """Offers cuts that the program's `values` violate."""
        raise NotImplementedError

    def offer(self) -> bool:
        """Puts the cut in hand into the pool, if it is violated enough, and clears it."""
        program = self.program
        self.work += self.cut.numbers.size()
        is_kept: bool = _has_only_columns(self)
        if is_kept:
            _shorten_coefficients(self)
            is_kept = program.add_row(self.cut, False, RowKind.CUT)
        if is_kept and program.efficacy(cython.address(program.rows.back())) < MIN_EFFICACY:
            program.rows.pop_back()
            is_kept = False
        self.cut.clear()
        self.offered += is_kept
        return is_kept


@cython.cfunc
def _has_only_columns(separator: Separator) -> bool:
    for number in separator.cut.numbers:
        if separator.cut.coefficients[number] != 0 and not separator.program.is_column(2 * number):
            return False
    return True


@cython.cfunc
def _shorten_coefficients(separator: Separator) -> cython.void:
    """Divides the cut, and rounds each coefficient the way that loses less at the solution."""
    cut, d = separator.cut, separator.domains
    divisor: i128 = cython.cast(i128, _choose_divisor(separator))
    if divisor <= 1:
        return
    for number in cut.numbers:
        coefficient: i128 = cut.coefficients[number]
        down: i128 = coefficient % divisor
        down += divisor * (down < 0)
        if down != 0:
            above, below = d.root_upper[2 * number], -d.root_upper[2 * number + 1]
            value, margin = separator.program.values[2 * number], WEIGHT_OF_WIDTH * (above - below)
            loss_down = cython.cast(f64, down) * (value - below + margin)
            if loss_down <= cython.cast(f64, divisor - down) * (above - value + margin):
                coefficient -= down
                cut.constant += down * below
            else:
                coefficient += divisor - down
                cut.constant -= (divisor - down) * above
        cut.coefficients[number] = coefficient // divisor
    cut.constant = cut.constant // divisor + (cut.constant % divisor > 0)


@cython.cfunc
def _choose_divisor(separator: Separator) -> f64:
    cut, d = separator.cut, separator.domains
    largest: f64 = 0
    distance: f64 = 0
    for number in cut.numbers:
        if cut.coefficients[number] != 0:
            value = separator.program.values[2 * number]
            largest = max(largest, abs(cython.cast(f64, cut.coefficients[number])))
            distance += min(d.root_upper[2 * number] - value, value + d.root_upper[2 * number + 1])
    return largest / min(max(MIN_RESOLUTION, RESOLUTION_PER_DISTANCE * distance), MAX_RESOLUTION)
