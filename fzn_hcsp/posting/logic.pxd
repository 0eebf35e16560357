from fzn_hcsp.model.types cimport Constraint
from fzn_hcsp.posting.variables cimport Variables

cdef void post_connective(Variables variables, Constraint* c) noexcept
cdef int post_boolean_comparison(Variables variables, Constraint* c) except -1
cdef int post_xor(Variables variables, Constraint* c) except -1
cdef void post_set_in(Variables variables, Constraint* c) noexcept
