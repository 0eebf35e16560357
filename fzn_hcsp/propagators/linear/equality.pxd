from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Range, Reason, Term, View
from fzn_hcsp.native cimport i32

cdef int post_equal(Engine engine, Guard guard, View x, View y) except -1
cdef void copy_domain(Domains d, View source, View target, Reason reason) noexcept
cdef void explain_copy(Domains d, View source, View target, Range fact, i32 at) noexcept
cdef i32 term_of_copy(View source, View target, Range fact, Term* term) noexcept
cdef bint are_apart(Domains d, View x, View y) noexcept
cdef void explain_apart(Domains d, View x, View y, i32 at) noexcept
