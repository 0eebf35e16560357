cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.learning.cycles cimport CycleFinder
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class CreepGuard:
    cdef Engine engine
    cdef CycleFinder cycles
    cdef bint may_condense
    cdef i64 min_rounds
    cdef i64 max_level_size
    cdef i64 changes_per_bound
    cdef vector[i64] moved_in
    cdef i64 pauses
    cdef i64 paused_at
    cdef i64 root_work
    cdef i64 dampings
    cdef i64 condensations

    cdef bint finds_cycle(self) noexcept
    cdef void bound_trail(self, i32 floor) noexcept
