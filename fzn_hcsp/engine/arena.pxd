cimport cython

from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Range, Term, Var
from fzn_hcsp.native cimport i32, i64, vector


cdef class Arena:
    cdef vector[i64] words
    cdef vector[Range] draft
    cdef vector[Range] merged
    cdef vector[i64] sets

    cdef i32 append(self, Trail trail) noexcept
    cdef void explain(self, Trail trail, i32 clause, Var pivot) noexcept
    cdef bint as_linear(self, Trail trail, i32 clause, Term* term) noexcept
    cdef i32 length(self, i32 clause) noexcept

    @cython.final
    cdef inline i32 size(self, i32 clause) noexcept:
        return <i32>self.words[clause]

    @cython.final
    cdef inline i32 label(self, i32 clause) noexcept:
        return self.words[clause] >> 32

    @cython.final
    cdef inline void set_label(self, i32 clause, i64 label) noexcept:
        self.words[clause] = label * 0x100000000LL + self.size(clause)
