cimport cython

from fzn_hcsp.formats.scanner cimport Scanner
from fzn_hcsp.formats.types cimport Type, Value
from fzn_hcsp.model.model cimport Model
from fzn_hcsp.model.types cimport Span
from fzn_hcsp.native cimport f64, i32, i64, vector


@cython.final
cdef class Expressions:
    cdef Scanner scanner
    cdef Model model
    cdef vector[Value] symbols
    cdef vector[i64] members
    cdef vector[i64] ranges
    cdef i64 integer
    cdef f64 real

    cdef bint is_declared(self, i32 name) noexcept
    cdef void declare(self, i32 name, Value value) noexcept
    cdef Value read(self) except *
    cdef Value read_array(self) except *
    cdef Value read_element(self) except *
    cdef Value read_name(self) except *
    cdef i32 read_literal(self) except -1
    cdef i32 read_set(self) except -1
    cdef i32 read_enumeration(self) except -1
    cdef void end_range(self, i64 lo) except *
    cdef Span store_set(self, i32 line) except *
    cdef list operands_of(self, Value value)


cdef str type_name(Type described)
