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

cdef struct Weighted:  # weight * [var >= high], where var has no value above that
    i64 weight
    i64 high
    Var var

cdef struct Taken:  # a weighted literal that holds
    i64 slack  # what it and those before it leave
    i32 item

cdef struct Column:  # of a table
    View x
    i32 first  # entry
    i64 end  # trailed: the entries from here on, in `Table.order`, are gone
    bint is_stale

cdef struct ColumnValue:  # a value of a column, and the rows that have it
    i64 value
    i32 column
    i32 first  # chunk
    i32 end
    i32 residue  # the chunk that last had a live row
    i32 gone_at  # about where on the trail the value went, if it has

cdef struct Chunk:  # the rows `ROWS_PER_WORD * word + bit`
    i64 bits
    i32 word

cdef struct TableCell:
    i64 value
    i32 row
