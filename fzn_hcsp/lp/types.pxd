# The records of the LP. Header only. Its columns are engine variables.

from fzn_hcsp.engine.types cimport Summand, Var, View
from fzn_hcsp.native cimport f64, i32, i64, vector

cdef extern from "<cmath>":
    f64 floor(f64)
    f64 rint(f64)
    f64 sqrt(f64)

cdef extern from *:
    const f64 TOLERANCE "1e-6"  # of the LP solver's numbers
    const f64 MIN_EFFICACY "1e-3"  # of a cut

cdef enum RowKind:
    CORE  # always in the LP solver
    LAZY  # there only while it is of use
    CUT  # likewise, and forgotten once it has long been of none
    DEFINITION  # as CORE, and it implies the bounds of its first summand

cdef struct Row:  # lo <= the sum <= hi, where an end may be ±INFINITY
    vector[Summand] summands
    i64 lo
    i64 hi
    f64 norm  # Euclidean
    i32 kind
    bint is_lasting  # a cut that the root's bound has rested on
    i32 slot  # its place in the LP solver, or NONE
    i32 age  # how often it has been looked at since it was of use

cdef struct Multiple:  # of a row
    i64 factor
    i32 row

cdef struct Shifted:  # a variable less its root bound, or a row's slack: never negative
    i64 coefficient
    f64 value  # in the LP's solution
    f64 norm  # of what it stands for
    i32 subject  # a signed variable; or, complemented, twice a row plus 1 at its lower end

cdef struct ValueBit:  # if `bit` is 1, a variable has `value`
    i64 value
    View bit

cdef struct Threshold:  # `bit` is 1 just if a variable is at least `value`
    i64 value
    View bit

cdef struct Affine:  # factor * x + offset
    i64 factor  # 0 for none
    i64 offset
    View x

cdef struct Arc:
    i32 tail
    i32 head
    View bit

cdef struct Tour:
    vector[Arc] arcs  # with a loop at each node that may be left out
    i32 nodes

cdef struct Use:  # of a resource, for at least so long
    View start
    i64 duration
    i64 demand

cdef struct Resource:
    vector[Use] uses
    i64 capacity

cdef struct KnapsackItem:
    i64 weight
    f64 value  # in the LP's solution
    Var var  # of two values; the higher takes the item

cdef struct Scored:
    f64 score
    i32 index

cdef enum LpStatus:
    OPTIMAL, INFEASIBLE, CUT_OFF, UNFINISHED, BROKEN


cdef inline f64 fractionality(f64 value) noexcept:
    return abs(value - rint(value))


cdef inline bint scores_higher(Scored a, Scored b) noexcept:
    return a.score > b.score or (a.score == b.score and a.index < b.index)
