from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_reached(Engine engine, View level, vector[View] items) except -1
