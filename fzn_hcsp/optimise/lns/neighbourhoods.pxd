cimport cython

from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.native cimport i8, i32, i64, u64, vector
from fzn_hcsp.search.search cimport Search
from fzn_hcsp.search.types cimport Ranked


@cython.final
cdef class Picker:
    cdef vector[Var] subjects
    cdef vector[i8] is_free
    cdef vector[i32] freed
    cdef vector[i8] is_subject
    cdef vector[Ranked] ranking
    cdef Graph graph
    cdef u64 random

    cdef void pick(self, i32 how, i32 count, vector[i64]* values, Var seed) noexcept


@cython.final
cdef class Graph:
    cdef vector[vector[i32]] scopes
    cdef vector[vector[i32]] uses
