from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard
from fzn_hcsp.native cimport i64, vector
from fzn_hcsp.propagators.linear.distinct_types cimport Member, Partition

cdef int post_distinct_sum(
    Engine engine,
    Guard guard,
    vector[Member] members,
    vector[Partition] parts,
    i64 limit,
    bint is_budgeted,
) except -1
