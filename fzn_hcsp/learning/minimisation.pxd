cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Range
from fzn_hcsp.learning.nogood cimport Nogood
from fzn_hcsp.learning.types cimport ConflictNode, Journal
from fzn_hcsp.native cimport i8, i32, i64, vector


@cython.final
cdef class Minimiser:
    cdef Engine engine
    cdef Nogood nogood
    cdef Journal* journal
    cdef vector[ConflictNode] nodes
    cdef vector[i8] verdicts
    cdef vector[i32] judged
    cdef vector[i32] earliest
    cdef vector[i32] redundant
    cdef i32 candidate
    cdef i64 nodes_read

    cdef void minimise(self) noexcept
