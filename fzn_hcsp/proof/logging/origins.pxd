cimport cython

from fzn_hcsp.engine.types cimport Reason, Var
from fzn_hcsp.native cimport i8, i32, vector
from fzn_hcsp.posting.variables cimport Variables
from fzn_hcsp.proof.logging.roots cimport Roots
from fzn_hcsp.proof.logging.types cimport Origin
from fzn_hcsp.propagators.linear.differences cimport Differences


@cython.final
cdef class Origins:
    cdef Variables variables
    cdef Differences differences
    cdef Roots roots
    cdef vector[Origin] origins
    cdef vector[i32] propagator_tags
    cdef vector[i32] difference_tags
    cdef vector[i8] needs
    cdef vector[i8] root_needs
    cdef vector[Var] scopes

    cdef int claim(self, i32 tag) except -1
    cdef i32 tag_of(self, Reason reason) noexcept
    cdef i32 need_of(self, Reason reason, bint is_at_root) noexcept
    cdef void cite(self, i32 tag, i32 need, Var pivot) noexcept
