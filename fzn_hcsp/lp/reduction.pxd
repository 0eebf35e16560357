from fzn_hcsp.lp.program cimport LinearProgram

cdef int reduce(LinearProgram program) except -1
