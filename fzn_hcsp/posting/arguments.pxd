cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.model.arguments cimport Arguments
from fzn_hcsp.native cimport i32, vector
from fzn_hcsp.posting.variables cimport Variables


@cython.final
cdef class Posting(Arguments):
    cdef Variables variables
    cdef Engine engine
    cdef bint explains_by_obstacles
    cdef bint may_strengthen

    cdef View view(self, i32 position) noexcept
    cdef vector[View] views(self, i32 position) noexcept
