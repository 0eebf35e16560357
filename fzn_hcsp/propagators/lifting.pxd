from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.native cimport i64

cdef void lift(Trail d, i64 spare) noexcept
