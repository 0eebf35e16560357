from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_element(Engine engine, View index, vector[View] items, View result) except -1
