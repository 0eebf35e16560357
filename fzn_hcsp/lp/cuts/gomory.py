"""Gomory's cuts: the rounding of the tableau's rows whose basic variable is fractional."""

import cython
from cython.cimports.fzn_hcsp.lp.cuts.rounding import Rounding
from cython.cimports.fzn_hcsp.lp.types import (
    Multiple,
    Scored,
    fractionality,
    rint,
    scores_higher,
    sqrt,
)
from cython.cimports.fzn_hcsp.native import f64, i32, i64, sort_by, vector

MAX_ROWS = cython.declare(i32, 50)  # of the tableau, in one round
MIN_FRACTIONALITY = cython.declare(f64, 0.02)
MAGNITUDE = cython.declare(f64, 1e17)  # of the scaled rows' coefficients, in all
NEGLIGIBLE = cython.declare(f64, 1e-10)  # what a row adds to the tableau's


@cython.final
@cython.cclass
class GomoryCuts(Rounding):
    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        program, basic = self.program, self.solver.basic_columns()
        candidates = cython.declare(vector[Scored])
        for slot in range(basic.size()):
            if 0 <= basic[slot] < program.columns.size():
                distance = fractionality(program.values[program.columns[basic[slot]]])
                if distance > MIN_FRACTIONALITY:
                    candidates.push_back(Scored(distance, slot))
        sort_by(candidates.begin(), candidates.end(), scores_higher)
        for place in range(min(candidates.size(), MAX_ROWS)):
            self.solver.read_basis_row(candidates[place].index)
            self._scale_factors()
            if self.aggregate():
                self.offer_rounded()
        return 0

    @cython.cfunc
    def _scale_factors(self) -> cython.void:
        solver = self.solver
        magnitude: f64 = 1
        for slot in range(solver.rows.size()):
            row = cython.address(self.program.rows[solver.rows[slot]])
            if NEGLIGIBLE < abs(solver.duals[slot]) * row.norm < MAGNITUDE:
                magnitude += abs(solver.duals[slot]) * row.norm * sqrt(row.summands.size())
            else:
                solver.duals[slot] = 0
        self.multiples.clear()
        for slot in range(solver.rows.size()):
            factor = cython.cast(i64, rint(solver.duals[slot] * (MAGNITUDE / magnitude)))
            if factor != 0:
                self.multiples.push_back(Multiple(factor, solver.rows[slot]))
