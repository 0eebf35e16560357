from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport i32, vector

cdef vector[i32] first_of_their_kind(FlatModel model) noexcept
