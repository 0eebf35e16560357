from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_energy(
    Engine engine, vector[View] starts, vector[View] durations, vector[View] demands, View capacity
) except -1
