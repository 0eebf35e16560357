from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Summand
from fzn_hcsp.native cimport i128, vector

cdef int post_wide_linear(
    Engine engine, Guard guard, vector[Summand] summands, i128 limit
) except -1
