from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Term, Var
from fzn_hcsp.native cimport i32

cdef bint is_link(Term* term) noexcept
cdef i32 chain(Trail d, Term* first, Term* second, Var pivot, i32 at, Term* result) noexcept
