cimport cython

from fzn_hcsp.engine.budget cimport Budget
from fzn_hcsp.native cimport i64


@cython.final
cdef class LearningBudgets:
    cdef Budget rules
    cdef Budget sums
    cdef Budget links
    cdef i64 steps_seen
    cdef i64 uses

    cdef bint may_combine(self, i64 steps) noexcept
    cdef bint may_keep(self, bint is_link) noexcept
    cdef void note_kept(self, bint is_link) noexcept
    cdef void note_use(self, bint is_difference) noexcept
    cdef void settle(self, i64 work) noexcept
