cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range, Reason, Term, Var
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.rules.linear cimport Adder
from fzn_hcsp.learning.term_store cimport TermStore
from fzn_hcsp.learning.types cimport Disjunct
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class Inference:
    cdef Engine engine
    cdef Domains domains
    cdef Nogood nogood
    cdef Adder adder
    cdef TermStore term_store
    cdef vector[Disjunct] disjuncts
    cdef i32 count
    cdef Term antecedent
    cdef Term result
    cdef vector[i64] applications
    cdef i64 fallbacks
    cdef i64 work

    cdef i32 term_behind(self, Range fact, Reason reason, i32 at, Term* term) noexcept
    cdef i32 combine(self, Term* first, Term* second, Var pivot, i32 at, Term* result) noexcept
    cdef bint start_from_failure(self) noexcept
    cdef bint start_from_pivot(self, Range fact, i32 pivot) noexcept
    cdef i32 latest(self) noexcept
    cdef i32 highest_level(self) noexcept
    cdef i32 open_terms(self) noexcept
    cdef bint are_open_only_by(self, Var var) noexcept
    cdef bint infer(self, i32 index) noexcept
    cdef void fall_back(self, i32 index) noexcept
