cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Literal
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.search.branching.activity cimport Activity


@cython.final
cdef class Tree:
    cdef Engine engine
    cdef Activity activity
    cdef vector[Literal] decisions
    cdef i32 floor
    cdef Literal goal
    cdef i64 nodes
    cdef i32 peak_depth

    cdef void descend(self, Literal decision) noexcept
    cdef void back_to(self, i32 level) noexcept
    cdef void flip(self) noexcept
    cdef bint close(self, i32 level) noexcept
