from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport vector

cdef int post_parity(Engine engine, vector[Var] bits, bint is_odd) except -1
