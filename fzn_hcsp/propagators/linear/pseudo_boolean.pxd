from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Summand
from fzn_hcsp.native cimport i64, vector

cdef int post_pseudo_boolean(
    Engine engine, Guard guard, vector[Summand] summands, i64 limit
) except -1
