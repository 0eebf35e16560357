cimport cython

from fzn_hcsp.model.aliases cimport Aliases
from fzn_hcsp.model.model cimport Model
from fzn_hcsp.native cimport i8, i32, vector


@cython.final
cdef class Presolve:
    cdef Model model
    cdef Aliases aliases
    cdef vector[i8] is_absorbed
    cdef vector[i8] is_definition
    cdef vector[i32] wanted
    cdef vector[i32] demanding
