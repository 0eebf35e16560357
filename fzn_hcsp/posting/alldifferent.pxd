from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport View
from fzn_hcsp.model.types cimport FlatConstraint
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.posting.variables cimport Variables

cdef int post_distinct(Variables variables, FlatConstraint* c, bint by_obstacles) except -1
cdef vector[View] count_from_zero(Engine engine, vector[View] xs, i64 first) noexcept
cdef int post_all_different(
    Engine engine, vector[View] items, i32 consistency, bint by_obstacles
) except -1
