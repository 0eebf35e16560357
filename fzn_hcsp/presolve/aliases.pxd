cimport cython

from fzn_hcsp.model.types cimport Alias, Operand
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class Aliases:
    cdef vector[Alias] parents
    cdef vector[i64] lo
    cdef vector[i64] hi

    cdef Alias find(self, i32 number) noexcept
    cdef bint join(self, Operand y, i32 sign, Operand x, i64 offset) noexcept
    cdef bint is_boolean(self, Operand operand) noexcept
