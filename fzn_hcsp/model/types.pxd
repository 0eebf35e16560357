# The records that a model is made of. Header only.

from fzn_hcsp.native cimport i8, i32, i64

# A constant c as 2c, or variable number v as 2v + 1. Booleans are 0 and 1.
ctypedef i64 Operand

cdef struct Span:  # a run of `FlatModel.operands`
    i32 start
    i32 size

cdef struct Variable:
    i64 lo  # -INFINITY if unbounded
    i64 hi  # INFINITY if unbounded
    Span ranges  # the domain as a set; empty if the domain is all of lo..hi

# Arguments in FlatZinc's order, less the control. A scalar is a span of one operand. A set is
# the constants lo, hi, lo, hi, ... of its ranges, ascending and not adjacent.
cdef enum Relation:
    EQ, NE, LE, LT  # x, y
    LIN_EQ, LIN_NE, LIN_LE  # coefficients, xs, right-hand side (which may be a variable)
    PLUS, TIMES, DIV, MOD, POW, MIN, MAX  # x, y, result
    ABS  # x, result
    ARRAY_MIN, ARRAY_MAX  # result, xs
    AND, OR  # p, q
    ARRAY_AND, ARRAY_OR, ARRAY_XOR  # ps
    CLAUSE  # positive ps, negative ps
    ELEMENT  # index from 1, xs, result
    SET_IN  # x, set. It stays the last: the rows of `registry` are numbered on from it

cdef enum Mode:
    IMPLIED  # control -> relation; an unconditional constraint has the control `true`
    REIFIED  # control <-> relation

cdef enum Consistency:
    DEFAULT, VALUE, BOUNDS, DOMAIN

cdef struct FlatConstraint:
    Operand control
    i32 first_argument  # in `FlatModel.arguments`; the next constraint's follow
    i32 line
    i8 relation
    i8 mode
    i8 consistency

cdef struct Alias:  # sign * root + offset
    i32 root
    i32 sign
    i64 offset


cdef inline Operand constant(i64 value) noexcept:
    return value * 2


cdef inline Operand variable(i64 number) noexcept:
    return number * 2 + 1


cdef inline bint is_variable(Operand operand) noexcept:
    return operand & 1


cdef inline i64 payload(Operand operand) noexcept:
    """A constant's value, or a variable's number."""
    return operand >> 1
