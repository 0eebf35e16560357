from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, Range, Var
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.lp.propagator cimport LpPropagator
from fzn_hcsp.lp.types cimport Scored
from fzn_hcsp.native cimport f64, i32, i64, vector
from fzn_hcsp.search.branching.brancher cimport Brancher


cdef class PseudoCosts(Brancher):
    cdef LpPropagator lp
    cdef LinearProgram program
    cdef Domains domains
    cdef vector[f64] gains
    cdef vector[i32] samples
    cdef f64 mean_gain
    cdef i64 all_samples
    cdef vector[Scored] candidates
    cdef Var tried
    cdef f64 tried_distance
    cdef f64 tried_objective
    cdef i32 tried_level
    cdef i32 next_column
    cdef i64 solves_seen
    cdef i64 strong_work
    cdef bint dives

    cdef Literal choose(self) noexcept
    cdef void note_failure(self, vector[Range]* involved) noexcept
