cimport cython

from fzn_hcsp.model.types cimport FlatConstraint, Operand, Span, Variable
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class FlatModel:
    cdef vector[Variable] variables
    cdef vector[FlatConstraint] constraints
    cdef vector[Span] arguments
    cdef vector[Operand] operands
    cdef public i32 direction
    cdef public Operand objective
    cdef public list outputs
    cdef public object plan

    cdef inline i32 arity(self, FlatConstraint* constraint) noexcept:
        if constraint == &self.constraints.back():
            return self.arguments.size() - constraint.first_argument
        return (constraint + 1).first_argument - constraint.first_argument

    cdef inline Span array(self, FlatConstraint* constraint, i32 position) noexcept:
        return self.arguments[constraint.first_argument + position]

    cdef inline Operand scalar(self, FlatConstraint* constraint, i32 position) noexcept:
        return self.operands[self.arguments[constraint.first_argument + position].start]

    cdef inline Operand item(self, Span array, i32 index) noexcept:
        return self.operands[array.start + index]


@cython.final
cdef class Solution:
    cdef vector[i64] values

    cpdef i64 value(self, Operand operand) noexcept
