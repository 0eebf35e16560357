from fzn_hcsp.model.types cimport Constraint
from fzn_hcsp.native cimport i32, i64
from fzn_hcsp.proof.box cimport Box

cdef i32 judge(Box box, Constraint* c, i64 patience) noexcept
