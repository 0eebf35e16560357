from fzn_hcsp.engine.budget cimport Budget
from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.lp.dual_bound cimport DualBound
from fzn_hcsp.lp.highs cimport LpSolver
from fzn_hcsp.lp.pool cimport RowPool
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.native cimport f64, i32, i64, vector
from fzn_hcsp.propagators.late cimport LatePropagator


cdef class LpPropagator(LatePropagator):
    cdef Engine engine
    cdef LinearProgram program
    cdef LpSolver solver
    cdef RowPool pool
    cdef DualBound bound
    cdef list separators
    cdef Budget budget
    cdef bint is_budgeted
    cdef i64 propagations_seen
    cdef bint is_stale
    cdef bint has_solution
    cdef f64 objective
    cdef i32 head
    cdef i64 cost_seen
    cdef i32 rounds
    cdef i32 cut_rounds_left
    cdef vector[f64] root_objectives
    cdef f64 root_objective
    cdef vector[f64] root_values

    cdef bint step(self) except -1
    cdef void propagate(self, Domains d) noexcept
    cdef void backtrack(self, Domains d) noexcept
    cdef f64 cutoff(self) noexcept
