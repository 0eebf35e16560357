"""Solves linear equations over the integers, and adds their general solution to the model.

Unimodular column operations bring the equations, stacked on the identity, to Hermite normal form.
Each wide variable is then a sum of new parameters and narrow variables: `t mod 5 = 2` and
`t mod 7 = 3` give `t = 17 + 35 p`. The new constraints are redundant, but propagate at once what
the old ones would creep towards.
"""

from math import gcd

from fzn_hcsp.model.builder import Builder, constant_in, operand_of
from fzn_hcsp.model.value_sets import EVERYTHING
from fzn_hcsp.presolve.components import components
from fzn_hcsp.presolve.entanglement import WIDE
from fzn_hcsp.presolve.records import ONE, ConstraintRecord, bounds_of, read_constraint

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

Terms = dict[int, int]  # coefficients by operand; a negative key is a quotient, or a parameter
Column = dict[int, int]  # entries by row

MAX_WORK = 100_000  # entries updated, in all; a hundred times more if a variable is unbounded
MAX_NORM = 1 << 61  # of a new equation's coefficients


class TooHard(Exception):
    """The work or the numbers have grown too large."""


def eliminate(model: "FlatModel", indices: list[int], has_open: bool) -> "FlatModel | None":
    """A copy with more variables and constraints, unless those equations say nothing new."""

    def is_wide(x: int) -> bool:
        return x < 0 or (bounds := bounds_of(model, x))[1] - bounds[0] > WIDE

    records = [read_constraint(model, index) for index in indices]
    equations = [(record.line, _fold(model, _equation(record))) for record in records]
    builder: Builder | None = None
    work = MAX_WORK * (100 if has_open else 1)
    for system in components(equations, lambda equation: filter(is_wide, equation[1])):
        wide = sorted({x for _, terms in system for x in terms if is_wide(x)}, reverse=True)
        form = HermiteForm([terms for _, terms in system], wide, work)
        try:
            solved = form.solve()
        except TooHard:
            solved = []
        work = form.work_left
        if solved and (has_open or any(map(_is_news, solved))):
            builder = builder or Builder(model)
            _post(builder, solved, system[0][0])
    return None if builder is None else builder.build()


def _equation(record: ConstraintRecord) -> Terms:
    if record.name == "=":
        return record.terms
    (x,), (y,), (z,) = record.arguments
    if record.name == "times" and constant_in(y) is None:
        x, y = y, x
    factor = constant_in(y) or 0
    terms = {-1 - record.index: factor} if record.name == "mod" else {}
    for operand, coefficient in ((x, 1 if record.name == "mod" else factor), (z, -1)):
        value = constant_in(operand)
        key = operand if value is None else ONE
        terms[key] = terms.get(key, 0) + coefficient * (1 if value is None else value)
    return terms


def _fold(model: "FlatModel", terms: Terms) -> Terms:
    """With the fixed variables in its constant."""
    folded = {ONE: 0}
    for x, coefficient in terms.items():
        lo, hi = (0, 1) if x < 0 else bounds_of(model, x)
        if lo == hi:
            folded[ONE] += coefficient * int(lo)
        else:
            folded[x] = coefficient
    return {x: coefficient for x, coefficient in folded.items() if coefficient}


class HermiteForm:
    """The rows are the equations, and then one for each wide variable of the model."""

    def __init__(self, equations: list[Terms], wide: list[int], work: int) -> None:
        self.work_left = work
        self.subjects = [None] * len(equations) + [x for x in wide if x > 0]
        columns: dict[int, Column] = {x: {} for x in wide}
        for row, terms in enumerate(equations):
            for x, coefficient in terms.items():
                columns.setdefault(x, {})[row] = coefficient
        for row, subject in enumerate(self.subjects):
            if subject is not None:
                columns[subject][row] = 1
        self.free = [columns.pop(x) for x in wide]  # of the parameters that no row has yet
        self.settled = columns  # by narrow operand, or by parameter

    def solve(self) -> list[Terms]:
        """Equations, each of which has at most one parameter that the earlier ones lack."""
        solved = []
        for row, subject in enumerate(self.subjects):
            self._settle(row, subject is None)
            terms = {x: column[row] for x, column in self.settled.items() if row in column}
            if sum(map(abs, terms.values())) > MAX_NORM:
                raise TooHard
            if subject is not None:
                terms[subject] = -1
            solved += [terms] if terms else []
        return solved

    def _settle(self, row: int, is_equation: bool) -> None:
        """Euclid's algorithm on the free columns leaves one with an entry in this row."""
        self.work_left -= len(self.free) + len(self.settled)
        while len(present := [column for column in self.free if row in column]) > 1:
            pivot = min(present, key=lambda column: (abs(column[row]), len(column)))
            self._reduce([column for column in present if column is not pivot], pivot, row)
        if self.work_left < 0:
            raise TooHard
        if not present:
            return
        pivot = present[0]
        self.free = [column for column in self.free if column is not pivot]
        self._reduce(list(self.settled.values()), pivot, row)
        if not is_equation or any(row in column for column in self.settled.values()):
            self.settled[-1 - row] = pivot  # otherwise the equation makes the parameter 0

    def _reduce(self, columns: list[Column], pivot: Column, row: int) -> None:
        for column in columns:
            times = (2 * column.get(row, 0) + pivot[row]) // (2 * pivot[row])
            for other, entry in pivot.items() if times else ():
                column[other] = column.get(other, 0) - times * entry
                self.work_left -= 1 + (entry.bit_length() >> 8) ** 2
                if not column[other]:
                    del column[other]
            if self.work_left < 0:
                raise TooHard


def _is_news(terms: Terms) -> bool:
    """Whether it is a congruence, or has no parameter at all."""
    return gcd(*(coefficient for x, coefficient in terms.items() if x < 0)) != 1


def _post(builder: Builder, equations: list[Terms], line: int) -> None:
    parameters: dict[int, int] = {}
    for terms in equations:
        total = -terms.pop(ONE, 0)
        divisor = gcd(*terms.values())
        if total % divisor if divisor else total:
            builder.new_variable(())  # with no value, which needs no search to see
        for x in terms:
            if x < 0 and x not in parameters:
                parameters[x] = builder.new_variable(EVERYTHING)
        coefficients = [operand_of(coefficient, True) for coefficient in terms.values()]
        operands = [parameters.get(x, x) for x in terms]
        builder.add("lin_eq", [coefficients, operands, [operand_of(total, True)]], line)
