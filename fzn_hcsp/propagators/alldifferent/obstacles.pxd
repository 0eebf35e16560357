cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.native cimport i32, u64, vector
from fzn_hcsp.propagators.alldifferent.value_graph cimport ValueGraph


@cython.final
cdef class Obstacles:
    cdef ValueGraph graph
    cdef bint by_obstacles
    cdef bint ignores_own
    cdef i32 eliminator
    cdef i32 matcher
    cdef bint crosses_own
    cdef vector[i32] reached
    cdef vector[i32] others
    cdef vector[u64] wanted
    cdef vector[u64] blocked
    cdef vector[u64] unblocked
    cdef vector[u64] swept
    cdef vector[u64] sweeping

    cdef void explain_removal(self, Domains d, i32 item, Range fact, i32 at) noexcept
    cdef void explain_conflict(self, Domains d, i32 item, i32 at) noexcept
