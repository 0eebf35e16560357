cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport i8, i32, i64, vector
from fzn_hcsp.symmetry.types cimport Incidence


@cython.final
cdef class ColouredGraph:
    cdef FlatModel model
    cdef vector[i32] colours
    cdef vector[vector[Incidence]] edges
    cdef i64 size
    cdef vector[i32] families
    cdef vector[i8] is_nominal
    cdef dict palette
    cdef dict values
    cdef dict tables
