cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.flatten.nodes cimport Node
from fzn_hcsp.model.types cimport Operand
from fzn_hcsp.native cimport Address, i64, i128, vector


@cython.final
cdef class SumReader:
    cdef i64 number
    cdef FlatModel model
    cdef object variables
    cdef vector[Operand] operands
    cdef vector[i64] weights
    cdef i128 offset
    cdef vector[Address] pending
    cdef vector[i64] pending_weights

    cdef bint read(self, Node root) except -1
    cdef Operand operand_of(self, Node node) except *
    cdef i128 extreme(self, i64 sign) noexcept
    cdef i64 patience(self) noexcept


cdef i64 end_of(object value) except *
