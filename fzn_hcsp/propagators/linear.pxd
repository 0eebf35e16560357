from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Term
from fzn_hcsp.native cimport i64, vector

cdef int post_linear(Engine engine, Guard guard, vector[Term] terms, i64 limit) except -1
