# The records of overlapping alldifferents. Header only.

from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport count_below, i32, i64, u64, vector

cdef struct Seat:  # where a cell stands in a permutation
    i32 group
    i32 position

cdef struct Cell:  # one view, however many alldifferents it is in
    View view
    i32 next  # another cell of the same variable, or NONE
    vector[Seat] seats

cdef struct Crossing:  # of a permutation and another alldifferent
    i32 group  # whichever of the two does not own this record
    u64 shared  # as positions of the permutation

cdef struct CellGroup:  # an alldifferent, less the items that were fixed from the start
    vector[i32] cells
    vector[Crossing] permutations  # those that cross it
    # The rest is of permutations only.
    vector[i64] values  # ascending, and as many as the cells
    vector[vector[Crossing]] crossings  # by position
    i32 first_slot

cdef struct Slot:  # a permutation, and one of its values
    i32 group
    i32 rank

cdef struct Confinement:  # a permutation could have `value` at the `allowed` positions only
    i64 value
    u64 allowed
    i32 group
    bint is_last  # of the premises of one deduction


cdef inline u64 position_bit(i32 position) noexcept:
    return (<u64>1) << position


cdef inline i32 rank_among(vector[i64]* values, i64 value) noexcept:
    """How many of the ascending, distinct `values` are less than `value`."""
    cdef i32 count = values.size()
    cdef i64* items = values.data()
    if count > 0 and items[count - 1] - items[0] == count - 1:
        return min(max(value - items[0], 0), count)
    return count_below(items, count, value)
