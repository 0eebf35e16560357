from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.native cimport i32

cdef str fault_of_lengths(FlatModel model, FlatConstraint* c, i32 arrays)
