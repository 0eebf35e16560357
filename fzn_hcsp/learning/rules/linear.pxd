cimport cython

from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Term, Var
from fzn_hcsp.native cimport i32, i64, i128, vector


@cython.final
cdef class Adder:
    cdef Trail trail
    cdef vector[i64] coefficients
    cdef vector[i32] touched
    cdef i128 limit
    cdef bint is_wide

    cdef bint eliminate(self, Term* first, Term* second, Var pivot, Term* result) noexcept
    cdef bint normalise(self, Term* term) noexcept
    cdef void add_parities(self, Term* first, Term* second, Term* result) noexcept


cdef i64 coefficient_of(Term* term, Var var) noexcept
cdef bint is_clause(Trail trail, Term* term) noexcept
