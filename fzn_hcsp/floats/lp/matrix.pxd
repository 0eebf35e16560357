cimport cython

from fzn_hcsp.native cimport f64, i32, vector


@cython.final
cdef class RowMatrix:
    cdef readonly list rows
    cdef f64 margin
    cdef vector[i32] starts
    cdef vector[i32] columns
    cdef vector[f64] values
    cdef vector[f64] lo
    cdef vector[f64] hi
    cdef vector[f64] doubts
