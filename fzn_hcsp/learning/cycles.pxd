from fzn_hcsp.learning.inference cimport Inference

cdef bint find_cycle(Inference inference) noexcept
