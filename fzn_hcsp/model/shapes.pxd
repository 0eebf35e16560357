from fzn_hcsp.model.model cimport Model
from fzn_hcsp.model.types cimport Constraint

cdef str fault_of_shape(Model model, Constraint* c)
