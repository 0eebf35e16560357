# The propagators' records. Header only.

from fzn_hcsp.engine.types cimport Guard, Var, View
from fzn_hcsp.native cimport i32, i64

cdef struct Difference:  # guard -> a + b <= limit
    i64 limit
    Var a
    Var b
    Guard guard

cdef struct Edge:  # guard -> target <= ub(source) + weight
    i64 weight
    Var target
    Guard guard
    i32 constraint

cdef struct Addend:  # coefficient * var
    i64 coefficient  # positive
    i64 reach  # coefficient * the width of var, when posted
    Var var

cdef struct Scaled:  # coefficient * x
    i64 coefficient  # not zero
    View x

cdef struct Task:
    View start
    View duration
    View demand
    i64 busy_from  # its compulsory part, as of the last profile
    i64 busy_until

cdef struct Step:  # of a profile: first a change of height, then the height until the next step
    i64 time
    i64 height

cdef struct Window:  # where the profile left no room for `task`; or NONE, for the capacity
    i64 first
    i64 end
    i32 task
