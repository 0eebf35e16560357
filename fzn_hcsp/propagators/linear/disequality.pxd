from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Summand, View
from fzn_hcsp.native cimport i128, vector

cdef int post_not_equal(Engine engine, Guard guard, View x, View y) except -1
cdef int post_sum_not_equal(
    Engine engine, Guard guard, vector[Summand] summands, i128 total
) except -1
