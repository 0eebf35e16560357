from fzn_hcsp.model.types cimport Operand, Span
from fzn_hcsp.native cimport i64
from fzn_hcsp.proof.box cimport Box

cdef bint may_differ(Box box, Span xs, Span excepted) noexcept
cdef bint may_intersect(Box box, Operand x, Span ranges) noexcept
cdef bint may_tour(Box box, Span successors, i64 first, bint may_skip) noexcept
cdef bint may_invert(Box box, Span f, Span g, i64 first_of_f, i64 first_of_g) noexcept
