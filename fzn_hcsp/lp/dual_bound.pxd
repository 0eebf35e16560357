from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.engine.types cimport Range, Summand, Term
from fzn_hcsp.lp.exact_sum cimport ExactSum
from fzn_hcsp.lp.program cimport LinearProgram
from fzn_hcsp.native cimport f64, i32, i64, vector


cdef class DualBound(Propagator):
    cdef LinearProgram program
    cdef ExactSum total
    cdef vector[Summand] summands
    cdef bint offers_terms
    cdef i64 prunings
    cdef i64 conflicts
    cdef i64 work

    cdef void derive(self, vector[i32]* rows, vector[f64]* duals, bint is_ray) noexcept
    cdef void propagate(self, Domains d) noexcept
    cdef void explain(self, Domains d, Range fact, i32 data, i32 at) noexcept
    cdef i32 term_behind(self, Domains d, Range fact, i32 data, i32 at, Term* term) noexcept
