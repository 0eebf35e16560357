from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport FlatConstraint

cdef str fault_of_shape(FlatModel model, FlatConstraint* c)
