cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Literal
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class Assumptions:
    cdef Engine engine
    cdef vector[Literal] literals
    cdef i32 firm
    cdef i64 next
    cdef vector[i32] assumed_at
    cdef bint is_refuted

    cdef void clear(self) noexcept
    cdef void add(self, Literal literal) noexcept
    cdef void add_wish(self, Literal literal) noexcept
    cdef Literal choose(self) noexcept
    cdef vector[i32] core(self) noexcept
