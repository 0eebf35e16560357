cimport cython

from fzn_hcsp.lp.highs cimport LpSolver
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.lp.types cimport Scored
from fzn_hcsp.native cimport f64, i32, i64, vector


@cython.final
cdef class RowPool:
    cdef LinearProgram program
    cdef LpSolver solver
    cdef vector[Scored] violated
    cdef vector[f64] direction
    cdef i64 forgotten
    cdef i64 cuts
    cdef i64 work

    cdef bint activate(self, i32 max_cuts) except -1
    cdef void keep_binding_cuts(self) noexcept
    cdef int age(self, i32 max_age) except -1
