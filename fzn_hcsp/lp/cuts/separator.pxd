from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.highs cimport LpSolver
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.native cimport i64


cdef class Separator:
    cdef LpSolver solver
    cdef LinearProgram program
    cdef Domains domains
    cdef ExactSum cut
    cdef bint runs_in_tree
    cdef i64 offered
    cdef i64 work

    cdef int separate(self) except -1
    cdef bint offer(self) noexcept
