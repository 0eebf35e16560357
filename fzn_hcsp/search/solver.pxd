cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Literal, View
from fzn_hcsp.learning.analysis cimport Analysis
from fzn_hcsp.model.model cimport Model
from fzn_hcsp.native cimport i64, u64, vector
from fzn_hcsp.posting.variables cimport Variables
from fzn_hcsp.search.activity cimport Activity
from fzn_hcsp.search.phases cimport Phases
from fzn_hcsp.search.projection cimport Projection
from fzn_hcsp.search.tree cimport Tree


@cython.final
cdef class Solver:
    cdef readonly bint assumed_bounds
    cdef Model model
    cdef Engine engine
    cdef Variables variables
    cdef Analysis analysis
    cdef Tree tree
    cdef Activity activity
    cdef Phases annotation
    cdef Phases outputs
    cdef Projection projection
    cdef vector[Literal] hints
    cdef i64 next_hint
    cdef View cost
    cdef object schedule
    cdef bint is_own_schedule
    cdef bint learns
    cdef bint alternates
    cdef bint follows_annotation
    cdef bint is_at_solution
    cdef bint is_finished
    cdef object report
    cdef i64 lessons_to_report
    cdef u64 random
    cdef i64 until_restart
    cdef i64 failures
    cdef i64 nogoods
    cdef i64 backjumps
    cdef i64 restarts
