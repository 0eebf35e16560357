from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.learning.types cimport Node
from fzn_hcsp.native cimport vector

cdef void relax(Trail trail, vector[Node]* nodes) noexcept
