from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport Literal, Range, Var, View
from fzn_hcsp.native cimport f64, i32, i64, u64, vector
from fzn_hcsp.search.branching.brancher cimport Brancher
from fzn_hcsp.search.types cimport Branch, PriorityGroup, Stage


cdef class Phases(Brancher):
    cdef Domains domains
    cdef vector[View] items
    cdef vector[i32] stage_of
    cdef vector[Stage] stages
    cdef vector[Branch] branches
    cdef vector[PriorityGroup] groups
    cdef i64 first_free
    cdef u64 random
    cdef vector[i32] degrees
    cdef vector[f64] failures
    cdef vector[f64] impacts
    cdef Var tried
    cdef i32 tried_at

    cdef Literal choose(self) noexcept
    cdef void note_failure(self, vector[Range]* involved) noexcept
