from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, Range, Var
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.search.branching.brancher cimport Brancher


cdef class Boxes(Brancher):
    cdef Domains domains
    cdef vector[Var] wide
    cdef vector[i64] centres
    cdef i64 next
    cdef i64 round
    cdef i64 failures_left
    cdef i64 guesses

    cdef Literal choose(self) noexcept
    cdef void note_failure(self, vector[Range]* involved) noexcept
    cdef void start_after(self, i64 failures) noexcept

cdef bint is_unbounded(Domains d, Var var) noexcept
