# The records of conflict analysis. Header only.

from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport f64, i32, i64

# A fact, at the earliest change that made it true. With `hi` at INFINITY it is a bound.
cdef struct Node:
    i64 lo
    i64 hi
    Var var  # that change's
    i32 position

cdef struct Piece:  # a fact that is no bound, in the list of its position
    i64 lo
    i64 hi
    i32 next

cdef struct Learned:
    f64 activity
    i32 clause
    i32 glue  # how many levels it joined when it was learned
