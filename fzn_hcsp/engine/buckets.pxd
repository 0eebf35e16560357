from fzn_hcsp.engine.watch cimport WatchList

cdef void redraw(WatchList* watches) noexcept
