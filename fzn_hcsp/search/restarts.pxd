cimport cython

from fzn_hcsp.native cimport i64, u64


@cython.final
cdef class Restarts:
    cdef object schedule
    cdef bint is_own
    cdef bint alternates
    cdef bint is_annotated
    cdef i64 count
    cdef i64 conflicts_left

    cdef int begin_run(self, u64* random) except -1
