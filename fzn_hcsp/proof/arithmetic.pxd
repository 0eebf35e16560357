from fzn_hcsp.model.types cimport FlatConstraint, Operand, Span
from fzn_hcsp.native cimport i32, i64
from fzn_hcsp.proof.box cimport Box

cdef bint may_compare(Box box, FlatConstraint* c, bint truth) noexcept
cdef bint may_compute(Box box, i32 relation, Operand x, Operand y, Operand z) noexcept
cdef bint may_be_extreme(Box box, Operand result, Span items, Span more, i64 sign) noexcept
