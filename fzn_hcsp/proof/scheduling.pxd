from fzn_hcsp.model.types cimport Constraint
from fzn_hcsp.proof.box cimport Box

cdef bint may_share(Box box, Constraint* c) noexcept
cdef bint may_take_turns(Box box, Constraint* c) noexcept
