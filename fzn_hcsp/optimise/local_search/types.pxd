# The records of local search. Header only.

from fzn_hcsp.native cimport f64, i32, i64

cdef extern from "<cmath>" namespace "std":
    f64 sqrt(f64)

cdef enum Measure:  # how a constraint's distance from holding is found
    UNMEASURED
    SUM_WITHIN  # `total` is in lo..hi
    SUM_OUTSIDE
    SUM_ODD
    REPEATS  # `total` counts them; value v is at `lo + v` in the tallies
    FUNCTION  # the rest are read from the values anew
    MEMBERSHIP
    ROWS

cdef struct Gauge:  # a constraint, under the current values
    i64 total
    i64 lo
    i64 hi
    f64 violation
    f64 weight
    i32 measure
    i32 subject  # the variable that it defines, or NONE
    i64 subject_coefficient
    i32 rank  # higher than those that define its other variables
    i32 slot  # among the violated, or NONE
    bint is_pending

cdef struct Occurrence:  # of a variable in a constraint; each side lists the other
    i64 coefficient  # in `total`; 0 for the control
    i32 other

cdef struct ValueTally:  # of one value in one alldifferent
    i32 count
    i32 holders  # their numbers, exclusive-ored

cdef struct Setting:
    i64 value
    i32 number

cdef struct Reading:
    f64 violation
    i32 constraint
