from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_overlaps(Engine engine, vector[vector[View]] groups, str mode) except -1
