cimport cython

from fzn_hcsp.native cimport f64, i32, i64, u64


@cython.final
cdef class Restarts:
    cdef object schedule
    cdef bint is_own
    cdef bint alternates
    cdef bint is_annotated
    cdef bint is_focused
    cdef i64 count
    cdef i64 conflicts
    cdef i64 run_end
    cdef i64 mode_end
    cdef i64 focused_at
    cdef i64 modes
    cdef f64 fast_glue
    cdef f64 slow_glue

    cdef void note_conflict(self, i32 glue) noexcept
    cdef bint has_lost_focus(self) noexcept
    cdef int begin_run(self, u64* random) except -1

    cdef inline bint is_due(self) noexcept:
        return self.conflicts >= self.run_end
