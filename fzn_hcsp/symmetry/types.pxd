# The records of symmetry detection. Header only.

from fzn_hcsp.native cimport i32, i64, u64

cdef struct Incidence:  # one end of an edge; both ends have the same label
    i64 label
    i32 vertex

cdef struct Tinted:  # a vertex, with its colour in some refinement
    u64 colour
    i32 vertex
