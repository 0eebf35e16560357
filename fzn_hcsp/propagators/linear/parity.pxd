from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.engine.types cimport Guard, Var
from fzn_hcsp.native cimport vector

cdef Propagator post_parity(Engine engine, Guard guard, vector[Var] bits, bint is_odd)
