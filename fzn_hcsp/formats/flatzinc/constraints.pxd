cimport cython

from fzn_hcsp.formats.flatzinc.annotations cimport Annotations
from fzn_hcsp.formats.flatzinc.expressions cimport Expressions
from fzn_hcsp.formats.flatzinc.scanner cimport Scanner
from fzn_hcsp.formats.flatzinc.signatures cimport Signatures
from fzn_hcsp.formats.flatzinc.types cimport Builtin, Value
from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class Constraints:
    cdef FlatModel model
    cdef Scanner scanner
    cdef Expressions expressions
    cdef Annotations annotations
    cdef Signatures signatures
    cdef Signatures rewritable
    cdef dict rules
    cdef object rewriter
    cdef list deferred
    cdef dict shapes
    cdef public list free_sets
    cdef i64 spare_variables
    cdef i64 most_operands
    cdef i32 line
    cdef i32 name
    cdef i32 consistency
    cdef vector[Value] arguments

    cdef i32 read(self, i32 line) except -1
    cdef str spelling(self)
    cdef Builtin overload(self, Signatures signatures, i32 name) except *
    cdef i32 first_misfit(self, Builtin* builtin) noexcept
    cdef object misfit_error(self, Builtin* builtin)
    cdef i32 add(self, Builtin* builtin) except -1
    cdef object find_rule(self)
    cdef i32 rewrite(self) except -1
    cdef object term_of(self, Value argument)
    cdef i32 note_shape(self, Value array, object shape) except -1
    cdef i32 encode_sets(self) except -1
    cdef i32 check_unnamed(self, i64 count, str subject, i32 line) except -1
    cdef i32 allow_unnamed(self, i64 count, str subject, i32 line) except -1
    cdef Value store(self, object argument) except *
