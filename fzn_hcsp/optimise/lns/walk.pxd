cimport cython

from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.optimise.incumbent cimport Incumbent


@cython.final
cdef class Walk:
    cdef Incumbent incumbent
    cdef vector[i64] values
    cdef i64 cost
    cdef i64 best_cost
    cdef i64 vain_draws
    cdef i64 idle_draws

    cdef void begin_draw(self) noexcept
    cdef void move_to(self, vector[i64] values, i64 cost) noexcept
    cdef bint wants_kick(self) noexcept
    cdef i64 limit(self) noexcept
    cdef i64 ceiling(self) noexcept
