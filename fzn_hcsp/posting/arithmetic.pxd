from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector
from fzn_hcsp.posting.sums cimport Sum

cdef int post_maximum(Sum total, View result, vector[View] items) except -1
cdef int post_larger(Sum total, View x, View y, View result) except -1
cdef int post_abs(Sum total, View x, View result) except -1
cdef int post_times(Sum total, View x, View y, View z) except -1
cdef int post_div(Sum total, View x, View y, View z) except -1
cdef int post_mod(Sum total, View x, View y, View z) except -1
cdef int post_pow(Sum total, View x, View y, View z) except -1
