cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class ConstantArray:
    cdef vector[i64] items
    cdef vector[i64] values
    cdef vector[i32] starts
    cdef vector[i32] places

    cdef void arrange(self) noexcept


cdef int post_lookup(Engine engine, View index, ConstantArray table, View result) except -1
