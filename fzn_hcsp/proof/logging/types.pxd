# The proof writer's records. Header only.

from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.native cimport i32, i64

cdef enum:  # in place of the nogood that proves a root fact
    DECLARED = 0
    ASSUMED = -1  # it is the goal

cdef struct Definition:  # a slot of the table of atoms
    Range gone
    i32 atom  # 0 while the slot is free

cdef struct RootFact:  # the values lo..hi are gone at the root
    i64 lo
    i64 hi
    i64 step
    i64 recalled_after  # the last nogood when it was last recalled
    i32 atom

cdef enum Need:  # the root facts that a reason may rest on without saying so
    NO_FACTS
    EARLY_FACTS  # those of variables that had lost values when the constraint was posted
    ONE_SIDE  # of a sum
    ALL_BOUNDS
    ALL_FACTS
    COPIED_HOLE  # the same; but at the root, a hole can often be explained

cdef struct Origin:  # a constraint of the model
    i64 posted_at  # the last step once it was posted
    i32 clauses_end  # in the arena
    i32 first  # of its variables in the list of scopes; NONE until they are wanted
    i32 end
    bint is_sum  # then they are distinct, and signed as in `sum <= limit`
