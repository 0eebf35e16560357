cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i8, i32, vector
from fzn_hcsp.search.tree cimport Tree


@cython.final
cdef class Projection:
    cdef Domains domains
    cdef vector[Var] shown
    cdef vector[i8] is_shown
    cdef set seen

    cdef i32 level(self) noexcept
    cdef bint is_repeat(self, Tree tree) except -1
    cdef void blame(self) noexcept
