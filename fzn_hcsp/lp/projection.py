"""Fourier-Motzkin elimination of the bits that only pass an implication on.

`y -> x <= 3` is flattened to `b <-> x <= 3` and `y -> b`. With b gone, the big M is on y itself,
where branching and cuts need it. A bit goes only if that leaves no more rows than there were.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import Var
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import Multiple, Row, RowKind
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i8, i32, i64, vector

MAX_ROWS = cython.declare(i32, 6)  # that have the bit
MAX_LENGTH = cython.declare(i32, 30)  # of those
MAX_COEFFICIENT = cython.declare(i64, 1 << 40)


def project_out_implied_bits(program: LinearProgram) -> cython.int:
    """The latest first, so that the model's own variables are the ones to stay."""
    projector = Projector(program)
    for var in range(program.domains.upper.size() - 2, 0, -2):
        check_signals()
        if program.domains.width(var) == 1 and projector.gather(var):
            projector.eliminate()
    return 0


@cython.final
@cython.cclass
class Projector:
    program: LinearProgram
    total: ExactSum
    rows_of: vector[vector[i32]]  # by variable; some may have been deleted
    is_needed: vector[i8]  # by variable
    indexed: i32  # rows
    above: vector[Multiple]  # the rows that bound the bit from above, with its coefficient
    below: vector[Multiple]

    def __init__(self, program: LinearProgram) -> None:
        self.program, self.total = program, ExactSum(program.domains)
        self.rows_of.resize(program.domains.upper.size() >> 1)
        self.is_needed.resize(program.domains.upper.size() >> 1)
        for summand in program.objective.summands:
            self.is_needed[summand.var >> 1] = True
        self._index_new_rows()

    @cython.cfunc
    def _index_new_rows(self) -> cython.void:
        for index in range(self.indexed, self.program.rows.size()):
            row = cython.address(self.program.rows[index])
            is_plain: bool = row.lo == -INFINITY and row.summands.size() <= MAX_LENGTH
            for summand in row.summands:
                self.rows_of[summand.var >> 1].push_back(index)
                self.is_needed[summand.var >> 1] |= (
                    not is_plain or summand.coefficient > MAX_COEFFICIENT
                )
        self.indexed = self.program.rows.size()

    @cython.cfunc
    def gather(self, var: Var) -> bool:
        """Whether it should go."""
        self.above.clear()
        self.below.clear()
        has_implication: bool = False
        if self.is_needed[var >> 1]:
            return False
        for index in self.rows_of[var >> 1]:
            row = cython.address(self.program.rows[index])
            has_implication = has_implication or self._is_implication(row)
            for summand in row.summands:
                if summand.var == var:
                    self.above.push_back(Multiple(summand.coefficient, index))
                elif summand.var == var + 1:
                    self.below.push_back(Multiple(summand.coefficient, index))
        count = self.above.size() + self.below.size()
        return (
            has_implication
            and count <= MAX_ROWS
            and self.above.size() * self.below.size() <= count + 1
        )

    @cython.cfunc
    def _is_implication(self, row: cython.pointer[Row]) -> bool:
        d = self.program.domains
        return (
            row.summands.size() == 2
            and d.width(row.summands[0].var) == d.width(row.summands[1].var) == 1
        )

    @cython.cfunc
    def eliminate(self) -> cython.void:
        """The bit's own bounds are left out: a big M that is the least makes them idle."""
        program, total = self.program, self.total
        for first in self.above:
            for second in self.below:
                total.clear()
                total.add_row(second.factor, cython.address(program.rows[first.row]))
                total.add_row(first.factor, cython.address(program.rows[second.row]))
                program.add_row(total, False, RowKind.LAZY)
        for first in self.above:
            program.rows[first.row].summands.clear()
        for second in self.below:
            program.rows[second.row].summands.clear()
        self._index_new_rows()
