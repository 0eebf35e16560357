from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.native cimport i64


cdef class LatePropagator(Propagator):
    cdef i64 work

    cdef bint step(self) except -1
