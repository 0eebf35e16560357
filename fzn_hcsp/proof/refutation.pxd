from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.native cimport i32, i64
from fzn_hcsp.proof.box cimport Box

cdef i32 judge(Box box, FlatConstraint* c, i64 patience) except -1
