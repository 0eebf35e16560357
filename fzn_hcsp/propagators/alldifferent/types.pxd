# The records of alldifferent, and bits in rows of words. Header only.

from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, trailing_zeros, u64, vector

cdef struct Matching:
    vector[i32] mates  # by item: its column, or NONE
    vector[i32] owners  # by column: its item, or NONE if it is free
    vector[u64] free  # the columns with no owner; an excepted one never has any

cdef struct Stretch:  # the values lo..hi
    i64 lo
    i64 hi

cdef struct Extent:  # an item with its bounds
    i64 lo
    i64 hi
    i32 item

cdef struct Push:  # x, which is the item or its negation, was moved over the Hall interval lo..hi
    View x
    i64 lo
    i64 hi
    i32 item
    bint is_negated


cdef inline u64 bit_of(i64 column) noexcept:
    return (<u64>1) << (column & 63)


cdef inline u64 bits_below(i64 count) noexcept:
    """The count may lie outside 0..64."""
    if count <= 0:
        return 0
    return ~(<u64>0) if count >= 64 else bit_of(count) - 1


cdef inline i32 first_column(i32 word, u64 bits) noexcept:
    return 64 * word + trailing_zeros(bits)
