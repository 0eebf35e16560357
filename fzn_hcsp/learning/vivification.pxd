cimport cython

from fzn_hcsp.engine.budget cimport Budget
from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.types cimport ConflictNode
from fzn_hcsp.native cimport i64, vector


@cython.final
cdef class Vivifier:
    cdef Engine engine
    cdef Database database
    cdef Nogood nogood
    cdef Budget budget
    cdef i64 steps_seen
    cdef i64 shortened
    cdef vector[Range] facts
    cdef vector[ConflictNode] nodes

    cdef int vivify(self) except -1
