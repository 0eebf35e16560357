from fzn_hcsp.engine.types cimport Hole, Holes
from fzn_hcsp.native cimport i32, i64

cdef void open_holes(Holes* holes, i64 lo, i64 hi) noexcept
cdef void punch(Holes* holes, Hole hole) noexcept
cdef void mend(Holes* holes, Hole hole) noexcept
cdef Hole hole_at(Holes* holes, i64 value) noexcept
cdef i64 scan(Holes* holes, i64 value, i32 step, bint for_hole) noexcept
cdef i64 count_holes(Holes* holes, i64 lo, i64 hi) noexcept
