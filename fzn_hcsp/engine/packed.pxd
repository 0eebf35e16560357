# A signed literal in one word: its form in bits 0-2, a variable in bits 3-31, and a number above.
# Header only.

from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i32, i64, u64

ctypedef i64 Packed

cdef enum Form:
    AT_LEAST  # var >= number; the only form whose variable may be a negation
    EQUAL
    NOT_EQUAL
    IN_MASK  # the number has a bit for each value, from the variable's origin
    IN_SET  # the number is the set's distance from the start of its clause

cdef enum:
    MAX_INLINE = 0x7FFFFFFE  # a literal about a larger value is kept as a set
    MASK_BITS = 32
    MAX_VARIABLES = 0x8000000


cdef inline Packed pack(i32 form, Var var, i64 number) noexcept:
    return number * 0x100000000LL + (var << 3 | form)


cdef inline i32 form_of(Packed literal) noexcept:
    return literal & 7


cdef inline Var var_of(Packed literal) noexcept:
    return <i32>literal >> 3


cdef inline i64 number_of(Packed literal) noexcept:
    return literal >> 32


cdef inline u64 mask_in(Packed literal) noexcept:
    return <u64>literal >> 32
