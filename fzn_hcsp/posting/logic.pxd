from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.posting.variables cimport Variables

cdef void post_connective(Variables variables, FlatConstraint* c) noexcept
cdef int post_boolean_comparison(Variables variables, FlatConstraint* c) except -1
cdef int post_xor(Variables variables, FlatConstraint* c) except -1
cdef void post_set_in(Variables variables, FlatConstraint* c) noexcept
