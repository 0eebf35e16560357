cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.learning.term_store cimport TermStore
from fzn_hcsp.learning.types cimport ConflictNode, Learned
from fzn_hcsp.native cimport f64, i32, i64, vector


@cython.final
cdef class Database:
    cdef Engine engine
    cdef TermStore term_store
    cdef vector[Learned] learned
    cdef f64 increment
    cdef i64 interval
    cdef i64 until_reduction
    cdef i64 reductions
    cdef vector[i64] level_seen_by
    cdef i64 glue_counts

    cdef void record(self, i32 clause, i32 glue, bint is_general) noexcept
    cdef void adopt_draft(self, i32 glue) noexcept
    cdef void count_learned(self) noexcept
    cdef bint has_room_for_terms(self) noexcept
    cdef void bump(self, i32 clause) noexcept
    cdef void update_glue(self, i32 clause, vector[ConflictNode]* nodes) noexcept
    cdef int reduce_if_due(self) except -1
    cdef int clear(self) except -1
