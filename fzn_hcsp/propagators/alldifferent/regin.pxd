from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.native cimport i32
from fzn_hcsp.propagators.alldifferent.value_graph cimport ValueGraph

cdef int post_regin(
    Engine engine, ValueGraph graph, i32 eliminator, bint by_obstacles, bint is_budgeted
) except -1
