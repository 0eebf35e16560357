from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Literal, View
from fzn_hcsp.native cimport i32, u64

cdef Literal choose_value(Trail d, View x, i32 choice, u64* random) noexcept
