cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Var, View
from fzn_hcsp.native cimport i8, i32, i64, vector


@cython.final
cdef class Disequalities:
    cdef Engine engine
    cdef vector[i64] arcs
    cdef vector[i8] is_covered
    cdef vector[i32] starts
    cdef vector[Var] clique
    cdef i64 work_left

    cdef bint take(self, View x, View y) noexcept
    cdef int post(self, bint by_obstacles) except -1
