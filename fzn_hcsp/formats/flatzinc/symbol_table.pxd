cimport cython

from fzn_hcsp.formats.flatzinc.types cimport Byte, Text
from fzn_hcsp.native cimport i32, i64, u64, vector

cdef struct SymbolSlot:
    i32 hash
    i32 name  # -1 if the slot is free


@cython.final
cdef class SymbolTable:
    cdef vector[SymbolSlot] slots
    cdef vector[Byte] letters
    cdef vector[i32] starts

    cdef i32 intern(self, Text text, i64 start, i64 end) noexcept
    cdef str spelling(self, i32 name)
    cdef bint is_spelt(self, i32 name, Text text, i64 start, i64 end) noexcept
    cdef void grow(self) noexcept
