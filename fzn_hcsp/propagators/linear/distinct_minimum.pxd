cimport cython

from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.propagators.linear.distinct_types cimport Arrival, Member, Partition


@cython.final
cdef class CheapestAssignment:
    cdef vector[Member] members
    cdef vector[Arrival] arrivals
    cdef vector[i32] slots
    cdef vector[i32] heap
    cdef vector[i32] spans

    cdef i64 minimise(self, Partition part) noexcept
    cdef void loosen(self, Partition part) noexcept

cdef i64 available_from(Partition part, i64 value) noexcept
