cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Term
from fzn_hcsp.learning.inference cimport Inference
from fzn_hcsp.learning.rules.linear cimport Adder


@cython.final
cdef class CycleFinder:
    cdef Engine engine
    cdef Inference inference
    cdef bint is_counted
    cdef Adder adder
    cdef Term total
    cdef Term other

    cdef bint find(self) noexcept
