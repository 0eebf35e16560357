from fzn_hcsp.model.types cimport Constraint
from fzn_hcsp.posting.variables cimport Variables

cdef int post_global(Variables variables, Constraint* c, bint by_obstacles) except -1
