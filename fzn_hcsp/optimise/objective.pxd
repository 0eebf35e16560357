from fzn_hcsp.search.search cimport Search

cdef tuple objective_as_sum(Search search)
