cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Range, Var
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.proof.logging.steps cimport StepWriter
from fzn_hcsp.proof.logging.types cimport RootFact


@cython.final
cdef class Roots:
    cdef StepWriter steps
    cdef vector[i64] declared
    cdef vector[RootFact] bounds
    cdef vector[vector[RootFact]] holes
    cdef vector[i64] first_step
    cdef vector[i64] stated_in
    cdef i64 draft
    cdef vector[Range] parts

    cdef void declare(self, Domains d) noexcept
    cdef void begin(self) noexcept
    cdef void split(self, Range gone) noexcept
    cdef bint knows(self, Range fact) noexcept
    cdef void add(self, Range gone, i32 atom, i64 step) noexcept
    cdef void state(self, Range premise) noexcept
    cdef void assume(self, Range fact) noexcept
    cdef void cite_bound(self, Var var) noexcept
    cdef void cite_holes(self, Range among) noexcept
    cdef void bridge(self, Range bound) noexcept
