from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Term
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.native cimport i32

cdef i32 false_since(Domains d, Term* term, i32 at) noexcept
cdef void explain_false(Domains d, Term* term, i32 at) noexcept
cdef void explain_sum(Domains d, Term* term, i32 at, Nogood nogood) noexcept
cdef bint would_propagate(Domains d, Term* term, i32 at) noexcept
