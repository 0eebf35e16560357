from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_tour(Engine engine, vector[View] successors) except -1
