cimport cython

from fzn_hcsp.model.flat_model cimport FlatModel
from fzn_hcsp.native cimport i8, i32, vector
from fzn_hcsp.presolve.aliases cimport Aliases


@cython.final
cdef class Presolve:
    cdef FlatModel model
    cdef Aliases aliases
    cdef vector[i8] is_absorbed
    cdef vector[i8] is_definition
    cdef vector[i32] wanted
    cdef vector[i32] demanding
