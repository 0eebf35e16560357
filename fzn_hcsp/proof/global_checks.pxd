from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.proof.box cimport Box

cdef bint global_may_hold(Box box, FlatConstraint* c) except -1
