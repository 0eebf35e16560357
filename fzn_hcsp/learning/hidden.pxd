cimport cython

from fzn_hcsp.engine.engine cimport Engine
from fzn_hcsp.engine.types cimport Guard, Reason, Term, Var
from fzn_hcsp.learning.types cimport Named
from fzn_hcsp.native cimport i32, vector
from fzn_hcsp.propagators.differences cimport Differences


@cython.final
cdef class Hidden:
    cdef Engine engine
    cdef Differences differences
    cdef Var first
    cdef vector[Named] named
    cdef vector[Var] free
    cdef dict by_content

    cdef Guard name(self, Term* term, i32 false_at, Var asserted) except -1
    cdef int enforce(self, Term* term) except -1
    cdef void note_use(self, Reason reason) noexcept
    cdef void note_mentions(self, i32 clause) noexcept
    cdef int collect(self) except -1


cdef object describe_term(Term* term)
