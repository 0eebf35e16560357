cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, View
from fzn_hcsp.lp.encoder cimport Encoder
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport FlatConstraint, Operand
from fzn_hcsp.native cimport i32, i128, vector
from fzn_hcsp.posting.variables cimport Variables


@cython.final
cdef class RowWriter:
    cdef FlatModel model
    cdef Variables variables
    cdef Domains domains
    cdef LinearProgram program
    cdef Encoder encoder
    cdef ExactSum total
    cdef ExactSum guarded

    cdef bint is_literal(self, Operand operand) noexcept
    cdef View argument(self, FlatConstraint* c, i32 position) noexcept
    cdef vector[View] arguments(self, FlatConstraint* c, i32 position) noexcept
    cdef int add_operand(self, i128 coefficient, Operand operand) except -1
    cdef int add_literal(self, i128 coefficient, Literal literal) except -1
    cdef void emit(self, bint is_equation, i32 kind) noexcept
    cdef void emit_linear(self, i128 a, View x, i128 b, View y, i128 c, View z, i128 limit) noexcept
    cdef int emit_if(self, Literal guard) except -1
    cdef int emit_clause(self, vector[Literal] literals) except -1
