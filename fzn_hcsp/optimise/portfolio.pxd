cimport cython

from fzn_hcsp.native cimport f64, i32, i64, vector
from fzn_hcsp.optimise.incumbent cimport Incumbent
from fzn_hcsp.search.search cimport Search


@cython.final
cdef class Portfolio:
    cdef Search main
    cdef object settings
    cdef Incumbent incumbent
    cdef list strategies
    cdef list waiting
    cdef vector[f64] shares
    cdef vector[f64] allowances
    cdef i64 lp_due_at
    cdef i32 turn
    cdef i64 rounds

    cdef int advance(self, i64 work) except -1
