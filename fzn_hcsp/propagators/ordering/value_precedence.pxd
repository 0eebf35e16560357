from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i64, vector

cdef int post_value_precede(Engine engine, i64 earlier, i64 later, vector[View] xs) except -1
