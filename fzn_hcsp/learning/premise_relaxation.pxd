from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.learning.types cimport ConflictNode
from fzn_hcsp.native cimport vector

cdef void relax(Trail trail, vector[ConflictNode]* nodes) noexcept
