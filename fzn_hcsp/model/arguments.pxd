cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel, Solution
from fzn_hcsp.model.types cimport FlatConstraint, Operand, Span
from fzn_hcsp.native cimport i32, i64, vector


cdef class Arguments:
    cdef FlatModel model
    cdef FlatConstraint* record

    cdef Span array(self, i32 position) noexcept
    cdef Operand scalar(self, i32 position) noexcept
    cdef i64 constant(self, i32 position) noexcept
    cdef vector[i64] constants(self, i32 position) noexcept


@cython.final
cdef class Assignment(Arguments):
    cdef Solution solution

    cdef i64 value(self, i32 position) noexcept
    cdef vector[i64] values(self, i32 position) noexcept


cdef Arguments arguments_of(FlatModel model, FlatConstraint* c)
