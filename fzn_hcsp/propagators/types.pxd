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
