from fzn_hcsp.engine.types cimport Literal, Range
from fzn_hcsp.native cimport vector


cdef class Brancher:
    cdef bint is_suspended
    cdef bint wants_restart

    cdef Literal choose(self) noexcept
    cdef void note_failure(self, vector[Range]* involved) noexcept
