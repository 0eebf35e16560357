from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.search.branching.brancher cimport Brancher


cdef class WarmStart(Brancher):
    cdef Domains domains
    cdef vector[Literal] hints
    cdef i64 next

    cdef Literal choose(self) noexcept
