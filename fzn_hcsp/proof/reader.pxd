cimport cython

from fzn_hcsp.native cimport i32, i64, vector
from fzn_hcsp.proof.types cimport Atom, IndexSlot


@cython.final
cdef class ProofReader:
    cdef object stream
    cdef dict names
    cdef bytes text
    cdef bytes rest
    cdef char* letters
    cdef i64 at
    cdef i64 end
    cdef i64 line
    cdef vector[Atom] atoms
    cdef vector[IndexSlot] numbers
    cdef i64 step
    cdef i64 tag
    cdef vector[i32] premises
    cdef i32 conclusion
    cdef vector[i64] hints

    cdef i32 advance(self) except -1
    cdef str spell(self, Atom atom)
