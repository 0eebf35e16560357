from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Reason, Var
from fzn_hcsp.native cimport Words, i32, i64

cdef i64 witness(Domains d, Var var, Words values) noexcept
cdef i64 witness_at(Domains d, Var var, Words values, i32 at) noexcept
cdef bint surely_within(Domains d, Var var, Words values) noexcept
cdef void restrict_to(Domains d, Var var, Words values, Reason reason) noexcept
