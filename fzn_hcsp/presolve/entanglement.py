"""Finds the equations over wide variables that bounds alone would be slow to solve.

One that merely defines a variable, which no other equation has, is peeled off. What is left is for
`elimination`. A remainder by a constant counts as an equation, with a quotient of its own.
"""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Operand,
    Relation,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import i32, i64, vector

WIDE = 1 << 16
_WIDE = cython.declare(i64, WIDE)
MAX_SWEEPS = cython.declare(i32, 8)


def entangled_equations(model: FlatModel) -> list[int]:
    """Their indices."""
    peeler = Peeler(model)
    for _ in range(MAX_SWEEPS):
        peeler.sweep()
    return sorted(peeler.equations)


@cython.final
@cython.cclass
class Peeler:
    model: FlatModel
    equations: vector[i32]
    uses: vector[i32]  # by variable, in those equations
    wide: vector[i32]  # scratch: the wide variables of one equation
    units: vector[i32]  # and those of them that it could define

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        for index in range(model.constraints.size()):
            if self._read(cython.address(model.constraints[index])):
                self.equations.push_back(index)
                self.uses.resize(model.variables.size())
                for number in self.wide:
                    self.uses[number] += 1

    @cython.cfunc
    def sweep(self) -> cython.void:
        """Reverses the order of the equations, so that a chain of them goes in either."""
        kept = cython.declare(vector[i32])
        for place in range(self.equations.size() - 1, -1, -1):
            self._read(cython.address(self.model.constraints[self.equations[place]]))
            if self._is_definition():
                for number in self.wide:
                    self.uses[number] -= 1
            else:
                kept.push_back(self.equations[place])
        self.equations.swap(kept)

    @cython.cfunc
    def _is_definition(self) -> bool:
        for number in self.units:
            if self.uses[number] == 1:
                return True
        return False

    @cython.cfunc
    def _read(self, c: cython.pointer[FlatConstraint]) -> bool:
        """Whether it is an equation between wide variables."""
        model = self.model
        self.wide.clear()
        self.units.clear()
        if c.control != constant(1):
            return False
        if c.relation == Relation.LIN_EQ:
            coefficients, xs = model.array(c, 0), model.array(c, 1)
            for place in range(xs.size):
                self._note(model.item(xs, place), payload(model.item(coefficients, place)))
            self._note(model.scalar(c, 2), 1)
        elif c.relation in (Relation.EQ, Relation.PLUS):
            for position in range(model.arity(c)):
                self._note(model.scalar(c, position), 1)
        elif c.relation == Relation.TIMES:
            for side in range(2):
                if not is_variable(model.scalar(c, side)):
                    self._note(model.scalar(c, 1 - side), payload(model.scalar(c, side)))
                    self._note(model.scalar(c, 2), 1)
        elif c.relation == Relation.MOD and not is_variable(model.scalar(c, 1)):
            self._note(model.scalar(c, 0), 1)
            self._note(model.scalar(c, 2), 1)
            return not self.wide.empty()
        return self.wide.size() >= 2

    @cython.cfunc
    def _note(self, operand: Operand, coefficient: i64) -> cython.void:
        if is_variable(operand) and coefficient != 0:
            domain = cython.address(self.model.variables[payload(operand)])
            if domain.hi - _WIDE > domain.lo:
                self.wide.push_back(payload(operand))
                if abs(coefficient) == 1:
                    self.units.push_back(payload(operand))
