cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.propagators.extensional.types cimport Move


@cython.final
cdef class Automaton:
    cdef vector[vector[Move]] moves
    cdef vector[i64] marks
    cdef i64 round
    cdef vector[i32] blamed

    cdef void arrange(self, i32 symbols, vector[i64] transitions) noexcept


cdef int post_layer(
    Engine engine, Automaton automaton, View before, View letter, View after
) except -1
