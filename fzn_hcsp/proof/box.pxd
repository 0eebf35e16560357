cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport Operand, is_variable, payload
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.proof.types cimport Atom, Piece, Undo


@cython.final
cdef class Box:
    cdef FlatModel model
    cdef vector[i64] lower
    cdef vector[i64] upper
    cdef vector[vector[Piece]] holes
    cdef vector[Undo] trail
    cdef bint is_void

    cdef i64 next_value(self, Operand x, i64 value) noexcept
    cdef i64 previous_value(self, Operand x, i64 value) noexcept
    cdef bint has(self, Operand x, i64 value) noexcept
    cdef bint meets(self, Operand x, i64 sign, Operand y, i64 offset, i64 lo, i64 hi) noexcept
    cdef bint entails(self, Atom atom) noexcept
    cdef bint assume(self, Atom atom) noexcept
    cdef bint confine(self, Operand x, i64 lo, i64 hi) noexcept
    cdef bint exclude(self, Operand x, i64 value) noexcept
    cdef void undo(self, i32 mark) noexcept

    cdef inline i64 lb(self, Operand x) noexcept:
        return self.lower[payload(x)] if is_variable(x) else payload(x)

    cdef inline i64 ub(self, Operand x) noexcept:
        return self.upper[payload(x)] if is_variable(x) else payload(x)

    cdef inline bint is_fixed(self, Operand x) noexcept:
        return not is_variable(x) or self.lower[payload(x)] == self.upper[payload(x)]
