cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Range, Var
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.inference cimport Inference
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class LearnedConstraint:
    cdef Database database
    cdef Inference inference
    cdef Domains domains
    cdef vector[Range] clause
    cdef vector[i32] term_levels
    cdef i32 conflict_level
    cdef i32 asserting_level
    cdef i32 glue
    cdef Var asserted
    cdef Var runner_up
    cdef i64 general_learned

    cdef void take(self, Nogood nogood, vector[Range]* involved) noexcept
    cdef bint is_lone_term(self) noexcept
    cdef bint is_general(self) noexcept
    cdef int learn(self) except -1
    cdef list describe(self)
