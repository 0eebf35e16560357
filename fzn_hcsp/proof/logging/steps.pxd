cimport cython

from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.native cimport i8, i32, i64, vector
from fzn_hcsp.proof.logging.types cimport Definition


@cython.final
cdef class StepWriter:
    cdef object write
    cdef object error
    cdef vector[i8] text
    cdef i32 used
    cdef list names
    cdef vector[i64] offsets
    cdef vector[Definition] table
    cdef i32 atoms
    cdef vector[i32] premises
    cdef i64 last
    cdef i64 last_nogood
    cdef i64 constraints
    cdef i32 goal
    cdef i64 goal_since

    cdef i32 atom(self, Range gone) noexcept
    cdef void set_goal(self, i32 atom) noexcept
    cdef void infer(self, i32 conclusion, i64 tag) noexcept
    cdef void recall(self, i32 atom, i64 nogood) noexcept
    cdef i64 close_nogood(self) noexcept
    cdef int conclude(self) except -1
    cdef int check(self) except -1
