cimport cython

from fzn_hcsp.learning.analysis cimport Analysis
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.search.tree cimport Tree


@cython.final
cdef class LearningSwitch:
    cdef Analysis analysis
    cdef bint is_off
    cdef bint must_clear
    cdef i64 length
    cdef i64 conflicts
    cdef i64 levels
    cdef i64 glue
    cdef i64 backjumps
    cdef i64 started
    cdef i64 analysis_work
    cdef vector[i64] refutations
    cdef vector[i64] refutations_when_on
    cdef i64 work_when_on
    cdef i64 work_allowed

    cdef void note_learned(self, i32 level) noexcept
    cdef void note_flip(self, i32 level) noexcept
    cdef void rewind(self, Tree tree) noexcept
    cdef int before_decision(self) except -1
