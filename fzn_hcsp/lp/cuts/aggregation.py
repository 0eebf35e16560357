"""Rounds each tight row of the model, and its sums with a few more.

Each further row cancels the variable that is furthest from its bounds. Where that row is a variable
upper bound, this gives flow covers and the path cuts of lot sizing.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.lp.cuts.rounding import Rounding
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, Multiple, Row, RowKind
from cython.cimports.fzn_hcsp.native import f64, gcd, i32, i64, random_below, u64, vector

MAX_ROWS = cython.declare(i32, 12)  # in one sum
MAX_FACTOR = cython.declare(i64, 1 << 20)
MAX_WORK = cython.declare(i64, 300000)  # in one round


@cython.final
@cython.cclass
class AggregationCuts(Rounding):
    tight: vector[i32]
    rows_of: vector[vector[i32]]  # by variable: the tight rows that have it
    random: u64

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        self._index_tight_rows()
        end = self.work + MAX_WORK
        while not self.tight.empty() and self.work < end:
            place = random_below(cython.address(self.random), self.tight.size())
            self.multiples.assign(1, Multiple(1, self.tight[place]))
            self.tight[place] = self.tight.back()
            self.tight.pop_back()
            while self.aggregate():
                self.offer_rounded()
                if self.multiples.size() == MAX_ROWS or not self._extend():
                    break
        return 0

    @cython.cfunc
    def _index_tight_rows(self) -> cython.void:
        program = self.program
        self.tight.clear()
        self.rows_of.clear()
        self.rows_of.resize(program.column_of.size())
        for index in range(program.rows.size()):
            row = cython.address(program.rows[index])
            if row.kind != RowKind.CUT and program.efficacy(row) > -TOLERANCE:
                self.tight.push_back(index)
                for summand in row.summands:
                    self.rows_of[summand.var >> 1].push_back(index)

    @cython.cfunc
    def _extend(self) -> bool:
        """Cancels one variable, drawn by its distance from its bounds."""
        chosen_row: i32 = NONE
        chosen: i32 = NONE
        best: f64 = TOLERANCE
        for term in self.terms:
            if term.subject < 0 or self.domains.width(term.subject) <= 1:
                continue
            score = term.value * (1 + random_below(cython.address(self.random), 100))
            row = self._unused_row(term.subject >> 1) if score > best else NONE
            if row != NONE:
                chosen_row, chosen, best = row, term.subject >> 1, score
        return chosen != NONE and self._cancel(chosen, chosen_row)

    @cython.cfunc
    def _unused_row(self, number: i32) -> i32:
        """Short ones are likelier."""
        found: i32 = NONE
        best: f64 = 0
        for index in self.rows_of[number]:
            score: f64 = 1 + random_below(cython.address(self.random), 100)
            score /= cython.cast(f64, self.program.rows[index].summands.size()) ** 2
            for multiple in self.multiples:
                score = 0 if multiple.row == index else score
            if score > best:
                found, best = index, score
        return found

    @cython.cfunc
    def _cancel(self, number: i32, index: i32) -> bool:
        own = cython.cast(i64, self.base.coefficients[number])
        other = _coefficient(cython.address(self.program.rows[index]), number)
        divisor = gcd(own, other)
        own, other = own // divisor, other // divisor
        for place in range(self.multiples.size()):
            if max(abs(self.multiples[place].factor), abs(other)) > MAX_FACTOR:
                return False
            self.multiples[place].factor *= other
        self.multiples.push_back(Multiple(-own, index))
        return True


@cython.cfunc
def _coefficient(row: cython.pointer[Row], number: i32) -> i64:
    for summand in row.summands:
        if summand.var >> 1 == number:
            return -summand.coefficient if summand.var & 1 else summand.coefficient
    return 0
