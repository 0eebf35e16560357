from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, Range, Var, View
from fzn_hcsp.native cimport f64, i32, i64, vector
from fzn_hcsp.search.branching.brancher cimport Brancher
from fzn_hcsp.search.branching.heap cimport Heap


cdef class Activity(Brancher):
    cdef Domains domains
    cdef Heap heap
    cdef f64 increment
    cdef i64 conflicts
    cdef vector[i64] bumped_at
    cdef vector[f64] weights
    cdef vector[i64] phases
    cdef vector[i64] cuts
    cdef bint follows_solution
    cdef bint is_frozen
    cdef bint bisects

    cdef void adopt(self, Var var) noexcept
    cdef void prefer(self, View x, i64 value) noexcept
    cdef void follow(self, vector[i64]* values) noexcept
    cdef void note_failure(self, vector[Range]* involved) noexcept
    cdef void before_backtrack(self, i32 level) noexcept
    cdef Literal choose(self) noexcept
