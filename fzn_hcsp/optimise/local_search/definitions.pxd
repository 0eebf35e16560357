from fzn_hcsp.optimise.local_search.network cimport Network

cdef int choose_definitions(Network network) except -1
