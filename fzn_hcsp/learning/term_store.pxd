cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport NONE, Guard, Reason, Term, Var
from fzn_hcsp.learning.types cimport StoredTerm
from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.propagators.linear.differences cimport Differences


@cython.final
cdef class TermStore:
    cdef Engine engine
    cdef Differences differences
    cdef vector[i32] index_of
    cdef i64 words
    cdef i64 words_added
    cdef vector[StoredTerm] named
    cdef vector[Var] free
    cdef dict by_content

    cdef Guard name(self, Term* term, i32 false_at, Var asserted) except -1
    cdef int enforce(self, Term* term) except -1
    cdef void note_use(self, Reason reason) noexcept
    cdef void note_mentions(self, i32 clause) noexcept
    cdef int collect(self) except -1

    cdef inline bint is_hidden(self, Var var) noexcept:
        return var >> 1 < self.index_of.size() and self.index_of[var >> 1] != NONE

    cdef inline StoredTerm* named_by(self, Var var) noexcept:
        return &self.named[self.index_of[var >> 1]]


cdef object describe_term(Term* term)
