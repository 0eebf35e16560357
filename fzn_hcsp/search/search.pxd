cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Var, View
from fzn_hcsp.learning.analysis cimport Analysis
from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport i32, i64, u64, vector
from fzn_hcsp.posting.proof_logger cimport ProofLogger
from fzn_hcsp.posting.variables cimport Variables
from fzn_hcsp.presolve.probing cimport Prober
from fzn_hcsp.propagators.late cimport LatePropagator
from fzn_hcsp.search.assumptions cimport Assumptions
from fzn_hcsp.search.branching.activity cimport Activity
from fzn_hcsp.search.branching.boxes cimport Boxes
from fzn_hcsp.search.branching.phases cimport Phases
from fzn_hcsp.search.branching.warm_start cimport WarmStart
from fzn_hcsp.search.creep cimport CreepGuard
from fzn_hcsp.search.exchange cimport Exchange
from fzn_hcsp.search.learning_switch cimport LearningSwitch
from fzn_hcsp.search.projection cimport Projection
from fzn_hcsp.search.restarts cimport Restarts
from fzn_hcsp.search.tree cimport Tree


@cython.final
cdef class Search:
    cdef FlatModel model
    cdef Engine engine
    cdef Variables variables
    cdef Analysis analysis
    cdef Tree tree
    cdef Activity activity
    cdef Phases annotation
    cdef WarmStart warm_start
    cdef Boxes boxes
    cdef Phases objective_split
    cdef i64 improvements
    cdef list branchers
    cdef CreepGuard creep
    cdef LearningSwitch learning_switch
    cdef Projection projection
    cdef Assumptions assumptions
    cdef Prober prober
    cdef LatePropagator lp
    cdef i64 lp_due_at
    cdef i64 symmetry_due_at
    cdef i64 symmetries
    cdef object settings
    cdef Exchange exchange
    cdef ProofLogger proof_logger
    cdef bint shares_bounds
    cdef View cost
    cdef Restarts restarts
    cdef bint learns
    cdef bint is_exhausted
    cdef Var model_end
    cdef i64 fingerprint
    cdef object report
    cdef i64 learned_to_report
    cdef u64 random
    cdef i64 failures
    cdef i64 nogoods
    cdef i64 backjumps

    cdef i64 work(self) noexcept
    cdef i32 run(self, i64 work, i64 failures) except -1
    cdef View new_variable(self, i64 lo, i64 hi) noexcept
    cdef void rewind(self) noexcept
    cdef void leave_solution(self) noexcept
    cdef vector[i64] values(self) noexcept
    cdef void follow(self, vector[i64]* values) noexcept
