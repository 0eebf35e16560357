cimport cython

from fzn_hcsp.engine.packed cimport Packed
from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Range, Term, Var
from fzn_hcsp.native cimport Words, i32, i64, vector

cdef enum:  # the fields of a clause's first word: its size, its cursor, and its label above them
    SIZE_BITS = 28
    CURSOR_BITS = 10
    LABEL_SHIFT = SIZE_BITS + CURSOR_BITS


cdef class Arena:
    cdef vector[i64] words
    cdef vector[Range] draft
    cdef vector[Range] merged
    cdef vector[i64] sets

    cdef i32 append(self, Trail trail) noexcept
    cdef void explain(self, Trail trail, i32 clause, Var pivot) noexcept
    cdef bint as_linear(self, Trail trail, i32 clause, Term* term) noexcept
    cdef Words set_of(self, Trail trail, i32 clause, Packed literal) noexcept
    cdef i32 length(self, i32 clause) noexcept

    @cython.final
    cdef inline i32 size(self, i32 clause) noexcept:
        return self.words[clause] & ((1LL << SIZE_BITS) - 1)

    @cython.final
    cdef inline i32 label(self, i32 clause) noexcept:
        return self.words[clause] >> LABEL_SHIFT

    @cython.final
    cdef inline void set_label(self, i32 clause, i64 label) noexcept:
        self.words[clause] += (label - self.label(clause)) * (1LL << LABEL_SHIFT)

    @cython.final
    cdef inline i32 cursor(self, i32 clause) noexcept:
        """Where the last search for a watch ended, counted from the third literal."""
        return self.words[clause] >> SIZE_BITS & ((1 << CURSOR_BITS) - 1)

    @cython.final
    cdef inline void set_cursor(self, i32 clause, i64 cursor) noexcept:
        cursor = min(cursor, (1 << CURSOR_BITS) - 1)
        self.words[clause] += (cursor - self.cursor(clause)) * (1LL << SIZE_BITS)
