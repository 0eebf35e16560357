cimport cython

from fzn_hcsp.engine.arena cimport Arena
from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, Var
from fzn_hcsp.engine.watch cimport ValueWatches, Watch, WatchList
from fzn_hcsp.native cimport i32, i64, vector


@cython.final
cdef class Clauses(Arena):
    cdef vector[WatchList] lists
    cdef vector[ValueWatches] by_values
    cdef vector[Watch] rekeyed
    cdef i64 watches_read

    cdef void disjoin(self, Literal literal) noexcept
    cdef void add(self, Domains d) noexcept
    cdef i32 add_asserting(self, Domains d, Var asserted, Var runner_up, i32 level) noexcept
    cdef void wake(self, Domains d, i32 position) noexcept
    cdef void compact(self, Domains d, i32 first) noexcept
