cimport cython

from fzn_hcsp.formats.flatzinc.scanner cimport Scanner
from fzn_hcsp.formats.flatzinc.types cimport Type, Value
from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport f64, i32, i64, vector


@cython.final
cdef class Expressions:
    cdef Scanner scanner
    cdef FlatModel model
    cdef vector[Value] symbols
    cdef vector[Value] boxed
    cdef list set_variables
    cdef list float_variables
    cdef list float_sets
    cdef list float_ranges
    cdef object floats
    cdef object refuser
    cdef vector[i64] los
    cdef vector[i64] his
    cdef vector[i64] ranges
    cdef i64 integer
    cdef f64 real
    cdef i64 spare_values

    cdef bint is_declared(self, i32 name) noexcept
    cdef void declare(self, i32 name, Value value) noexcept
    cdef Value read(self) except *
    cdef Value read_array(self) except *
    cdef void append(self, Value* array, Value element) noexcept
    cdef Value element_of(self, Value array, i32 index) noexcept
    cdef Value read_element(self) except *
    cdef Value read_name(self) except *
    cdef Value named(self, i32 name, i32 line) except *
    cdef Value read_access(self, i32 name, i32 line) except *
    cdef i64 read_index(self) except *
    cdef i32 read_literal(self) except -1
    cdef i32 read_set(self) except -1
    cdef i32 read_enumeration(self) except -1
    cdef void end_range(self, i64 lo) except *
    cdef void read_union(self) except *
    cdef f64 read_float(self) except *
    cdef i32 end_float_range(self, f64 lo) except -1
    cdef object float_reader(self, i32 line)
    cdef object float_term_of(self, Value value)
    cdef void merge(self) noexcept
    cdef Value store_set(self, i32 line) except *
    cdef list operands_of(self, Value value)
    cdef list sets_of(self, Value value, i32 line)
    cdef object set_of(self, Value value, i32 line)
    cdef object term_of(self, Value value, i32 line)
    cdef object kept_term(self, Value value, i32 line)


cdef str type_name(Type described)
cdef str mismatch(str subject, Type found, Type wanted)
