from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_hall_intervals(Engine engine, vector[View] items, bint is_budgeted) except -1
