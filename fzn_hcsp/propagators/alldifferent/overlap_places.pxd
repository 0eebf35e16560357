cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.native cimport i8, i32, i64, vector
from fzn_hcsp.propagators.alldifferent.overlap_types cimport Cell, CellGroup, Slot


@cython.final
cdef class Places:
    cdef vector[CellGroup] groups
    cdef vector[Cell] cells
    cdef vector[i32] first_cell
    cdef vector[i64] masks
    cdef vector[Slot] shrunk
    cdef vector[i8] is_shrunk
    cdef vector[i32] stale
    cdef vector[i8] is_stale
    cdef i64 head

    cdef void start(self) noexcept
    cdef void note_root_change(self, i32 cell) noexcept
    cdef i64 catch_up(self, Domains d) noexcept
    cdef Slot take_shrunk(self) noexcept
