cimport cython

from fzn_hcsp.formats.flatzinc.symbol_table cimport SymbolTable
from fzn_hcsp.formats.flatzinc.types cimport Text
from fzn_hcsp.native cimport i32, i64


@cython.final
cdef class Scanner:
    cdef bytes source
    cdef Text text
    cdef i64 size
    cdef SymbolTable names
    cdef i32 token
    cdef i64 start
    cdef i64 end
    cdef i32 line
    cdef i32 name
    cdef i64 integer
    cdef i64 item_start
    cdef i64 next_signal_check

    cdef i32 advance(self) except -1
    cdef bint accept(self, i32 token) except -1
    cdef i32 expect(self, i32 token) except -1
    cdef i32 expect_name(self) except -1
    cdef i64 expect_integer(self) except *
    cdef bint continues(self, i32 closer) except -1
    cdef object syntax_error(self)
    cdef bytes lexeme(self)
    cdef void skip_layout(self) noexcept
    cdef i32 scan_word(self) noexcept
    cdef i32 scan_number(self) noexcept
    cdef i64 scan_digits(self, i32 radix) noexcept
    cdef bint scan_float_tail(self) noexcept
    cdef i32 scan_string(self) noexcept
    cdef i32 scan_punctuation(self) noexcept
