from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport vector

cdef int post_lex(Engine engine, vector[View] xs, vector[View] ys, bint is_strict) except -1
