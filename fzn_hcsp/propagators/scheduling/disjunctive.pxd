from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_disjunctive(
    Engine engine, vector[View] starts, vector[View] durations, bint is_budgeted
) except -1
