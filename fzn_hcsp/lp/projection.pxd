from fzn_hcsp.lp.program cimport LinearProgram

cdef int project_out_implied_bits(LinearProgram program) except -1
