from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.native cimport f64, i32, i64, vector


cdef class LpSolver:
    cdef LinearProgram program
    cdef object highs
    cdef object library
    cdef object numpy
    cdef dict statuses
    cdef vector[i64] upper
    cdef vector[i32] rows
    cdef vector[f64] scales
    cdef vector[f64] duals
    cdef f64 cost_scale
    cdef f64 cutoff
    cdef f64 objective
    cdef i64 pivot_limit
    cdef i64 nonzeros
    cdef i64 solves
    cdef i64 pivots
    cdef i64 work

    cdef int add_rows(self, vector[i32] indices) except -1
    cdef int remove_rows(self, vector[i32] slots) except -1
    cdef int sync_bounds(self) except -1
    cdef int set_bounds(self, i32 column, i64 lo, i64 hi) except -1
    cdef i32 solve(self, f64 cutoff, i64 work) except -1
    cdef int read_solution(self) except -1
    cdef bint read_ray(self) except -1
    cdef vector[i32] basic_columns(self) except *
    cdef int read_basis_row(self, i32 slot) except -1
