cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.engine.types cimport Guard, Reason, Var
from fzn_hcsp.native cimport i8, i32, i64, vector
from fzn_hcsp.propagators.types cimport Difference, Edge


@cython.final
cdef class Differences(Propagator):
    cdef vector[Difference] constraints
    cdef vector[vector[Edge]] edges
    cdef vector[i64] pending
    cdef vector[i8] is_pending
    cdef vector[i8] is_watched
    cdef vector[i32] free_indices

    cdef i32 post(self, Engine engine, Guard guard, Var a, Var b, i64 limit) noexcept
    cdef void revisit(self, Engine engine, i32 index, i32 floor) noexcept
    cdef Reason refutation(self, i32 index) noexcept
    cdef void discard(self, vector[i32] indices) noexcept
