cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, u64, vector
from fzn_hcsp.propagators.alldifferent.types cimport Matching, Stretch


@cython.final
cdef class ValueGraph:
    cdef vector[View] items
    cdef vector[i64] values
    cdef bint is_dense
    cdef bint is_permutation
    cdef i32 words
    cdef vector[u64] excepted
    cdef vector[u64] root_rows
    cdef vector[u64] rows
    cdef vector[i32] live
    cdef Matching matching
    cdef Matching trial
    cdef vector[i32] unmatched
    cdef vector[i32] queue
    cdef vector[i32] parents
    cdef vector[u64] seen

    cdef void arrange(self, vector[Stretch] excepted) noexcept
    cdef void read_root(self, Domains d) noexcept
    cdef i32 match(self, Domains d) noexcept
