cimport cython

from fzn_hcsp.engine.budget cimport Budget
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i64


@cython.final
cdef class Prober:
    cdef Engine engine
    cdef Var end
    cdef Var cursor
    cdef Budget budget
    cdef i64 steps_seen

    cdef int probe(self) except -1
