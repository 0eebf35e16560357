# The records of the automaton's propagator. Header only.

from fzn_hcsp.native cimport i32, u64

cdef struct Move:  # between a state and the one across, on any of some symbols
    u64 symbols  # symbol s is bit s - 1
    i32 across
