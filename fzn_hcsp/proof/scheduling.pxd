from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.proof.box cimport Box

cdef bint may_share(Box box, FlatConstraint* c) noexcept
cdef bint may_take_turns(Box box, FlatConstraint* c) noexcept
