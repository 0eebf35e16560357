cimport cython

from fzn_hcsp.formats.flatzinc.expressions cimport Expressions
from fzn_hcsp.formats.flatzinc.scanner cimport Scanner
from fzn_hcsp.native cimport i8, i32, vector

cdef enum Role:
    UNSEEN, IGNORED, OUTPUT_VAR, OUTPUT_ARRAY, VALUE_HINT, BOUNDS_HINT, DOMAIN_HINT


@cython.final
cdef class Annotations:
    cdef Scanner scanner
    cdef Expressions expressions
    cdef object warn
    cdef set reported
    cdef vector[i8] roles

    cdef object read_output(self)
    cdef i32 read_consistency(self) except -1
    cdef list read_all(self)
    cdef i32 role_of(self, i32 name) except -1
    cdef object read_call(self, i32 depth, bint keep)
    cdef object end_call(self, i32 name, i32 line, i32 depth, bint keep)
    cdef list read_terms(self, i32 closer, i32 depth, bint keep)
    cdef object read_term(self, i32 closer, i32 depth, bint keep)
    cdef object read_named(self, i32 closer, i32 depth, bint keep)
    cdef object read_literal(self)
