from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.propagators.alldifferent.overlap_places cimport Places

cdef int post_overlap_rules(Engine engine, Places places, bint backs_off) except -1
