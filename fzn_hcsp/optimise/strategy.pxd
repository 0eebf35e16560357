from fzn_hcsp.native cimport f64, i64
from fzn_hcsp.optimise.incumbent cimport Incumbent
from fzn_hcsp.search.search cimport Search


cdef class Strategy:
    cdef Search search
    cdef Incumbent incumbent
    cdef bint is_done
    cdef bint is_incomplete
    cdef f64 progress

    cdef int advance(self, i64 work) except -1
    cdef void raise_bound(self) noexcept
    cdef f64 next_share(self, f64 share, i64 rounds) noexcept
