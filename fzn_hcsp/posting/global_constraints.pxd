from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.posting.variables cimport Variables

cdef int post_global(Variables variables, FlatConstraint* c, bint by_obstacles) except -1
