cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Literal, Var, View
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.lp.types cimport Threshold, ValueBit
from fzn_hcsp.native cimport i32, i64, i128, vector


@cython.final
cdef class Encoder:
    cdef Engine engine
    cdef Domains domains
    cdef LinearProgram program
    cdef ExactSum total
    cdef vector[vector[ValueBit]] value_bits
    cdef vector[vector[Threshold]] thresholds
    cdef vector[i32] tests
    cdef dict known_bits
    cdef i64 bits_left

    cdef bint is_encoded(self, Var var) noexcept
    cdef bint encode(self, Var var, i64 max_size) except -1
    cdef vector[ValueBit] bits_of(self, View x) noexcept
    cdef void define(self, View x, vector[ValueBit] bits) noexcept
    cdef View new_bit(self) noexcept
    cdef int add_literal(self, ExactSum total, i128 coefficient, Literal literal) except -1
    cdef void finish(self) noexcept
