cimport cython

from fzn_hcsp.native cimport f64, i32, vector


@cython.final
cdef class Matrix:
    cdef readonly list rows
    cdef f64 margin
    cdef vector[i32] starts
    cdef vector[i32] columns
    cdef vector[f64] values
    cdef vector[f64] lo
    cdef vector[f64] hi
    cdef vector[f64] doubts


cdef inline vector[f64] doubles_in(bytes packed):
    cdef vector[f64] doubles
    for index in range(len(packed) // sizeof(f64)):
        doubles.push_back((<f64*><char*>packed)[index])
    return doubles
