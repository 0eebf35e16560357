# The records of a sum whose terms are known to differ. Header only.

from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, u64


cdef struct Member:  # coefficient * item, with coefficient > 0; the rest is scratch
    i64 coefficient
    View item
    i64 lb
    i64 value  # in the minimising matching
    i64 price  # what the others would save if `value` were free
    i32 runner_up  # the runner-up for `value`, or NONE
    bint is_pinned  # may not be moved up from `lb`

cdef struct Partition:  # the members first..end - 1 all differ; by falling coefficient
    i32 first
    i32 end
    i64 base  # the value of bit 0
    u64 absent  # values that no member has at the root

cdef struct Arrival:
    i64 lb
    i32 member

cdef struct Membership:  # var + offset is an item of a group, or of its mirror image
    i64 offset
    i32 group  # twice the group's number, plus 1 for the mirror image
    i32 term
