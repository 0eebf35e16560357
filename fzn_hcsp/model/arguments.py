"""One constraint's arguments, as a global's own code reads them. Positions count from 0."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Operand, Span, payload
from cython.cimports.fzn_hcsp.native import i32, i64, vector


def arguments_of(model: FlatModel, c: cython.pointer[FlatConstraint]) -> "Arguments":
    arguments: Arguments = Arguments.__new__(Arguments)
    arguments.model = model
    arguments.record = c
    return arguments


@cython.cclass
class Arguments:
    """Valid only during the call that it is passed to."""

    model: FlatModel
    record: cython.pointer[FlatConstraint]

    def array(self, position: i32) -> Span:
        return self.model.array(self.record, position)

    def scalar(self, position: i32) -> Operand:
        return self.model.scalar(self.record, position)

    def constant(self, position: i32) -> i64:
        return payload(self.model.scalar(self.record, position))

    def constants(self, position: i32) -> vector[i64]:
        """Of a set, the ends of its ranges: lo, hi, lo, hi and so on."""
        array = self.array(position)
        found = cython.declare(vector[i64])
        found.resize(array.size)
        for index in range(array.size):
            found[index] = payload(self.model.item(array, index))
        return found


@cython.cclass
class Assignment(Arguments):
    """The arguments' values in a solution."""

    solution: Solution

    def value(self, position: i32) -> i64:
        return self.solution.value(self.scalar(position))

    def values(self, position: i32) -> vector[i64]:
        array = self.array(position)
        found = cython.declare(vector[i64])
        found.resize(array.size)
        for index in range(array.size):
            found[index] = self.solution.value(self.model.item(array, index))
        return found
