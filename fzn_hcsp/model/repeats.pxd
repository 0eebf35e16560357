from fzn_hcsp.model.model cimport Model
from fzn_hcsp.native cimport i32, vector

cdef vector[i32] first_of_their_kind(Model model) noexcept
