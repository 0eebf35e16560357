cimport cython

from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.learning.types cimport ConflictNode, InnerFact
from fzn_hcsp.native cimport i8, i32, i64, vector


@cython.final
cdef class Nogood:
    cdef Trail trail
    cdef vector[i64] gone_from
    cdef vector[i32] bound_at
    cdef vector[i32] first_piece
    cdef vector[InnerFact] pieces
    cdef vector[i8] state
    cdef vector[i32] positions
    cdef vector[i32] open_nodes
    cdef i32 level
    cdef i32 level_start
    cdef i32 open_variables

    cdef void reset(self) noexcept
    cdef void add(self, vector[ConflictNode]* nodes) noexcept
    cdef Range fact_at(self, i32 position) noexcept
    cdef void drop(self, i32 position) noexcept
    cdef bint covers(self, ConflictNode node, i32 before) noexcept
    cdef i32 latest_before(self, i32 position) noexcept
    cdef void tidy(self) noexcept
    cdef void focus(self, i32 at_least) noexcept
    cdef void write(self, vector[Range]* clause) noexcept
