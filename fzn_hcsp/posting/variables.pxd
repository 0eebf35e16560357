cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Literal, View
from fzn_hcsp.model.flat_model cimport FlatModel, Solution
from fzn_hcsp.model.types cimport Operand, Span
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.presolve.aliases cimport Aliases
from fzn_hcsp.propagators.linear.differences cimport Differences


@cython.final
cdef class Variables:
    cdef FlatModel model
    cdef Aliases aliases
    cdef Engine engine
    cdef Differences differences
    cdef vector[View] made
    cdef vector[Literal] definitions

    cdef bint define(self, Operand control, Literal literal) noexcept
    cdef bint is_made(self, Operand operand) noexcept
    cdef View view(self, Operand operand) noexcept
    cdef vector[View] views(self, Span array) noexcept
    cdef Literal literal(self, Operand operand) noexcept
    cdef Literal condition(self, Operand operand, i64 lo, i64 hi) noexcept
    cdef Guard guard(self, Operand operand) noexcept
    cdef void finish(self) noexcept
    cdef i64 fingerprint(self) noexcept
    cdef Solution solution(self)
