cimport cython

from fzn_hcsp.model.flat_model cimport Solution
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.search.search cimport Search


@cython.final
cdef class Incumbent:
    cdef vector[i64] values
    cdef i64 cost
    cdef i64 bound
    cdef Solution best

    cdef bint offer(self, Search search) except -1
    cdef void adopt(self, Solution solution, Search search) noexcept
    cdef void learn_bound(self, Search search) noexcept
    cdef void demand_better(self, Search search) noexcept
