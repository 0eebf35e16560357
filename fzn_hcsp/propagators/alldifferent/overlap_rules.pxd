from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.propagators.alldifferent.overlap_places cimport Places

cdef int post_overlap_rules(Engine engine, Places places, bint is_budgeted) except -1
