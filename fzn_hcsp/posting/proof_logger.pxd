from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.native cimport i32, i64
from fzn_hcsp.posting.variables cimport Variables


cdef class ProofLogger(Propagator):
    cdef int note_variables(self, Variables variables) except -1
    cdef int note_posted(self, i32 tag) except -1
    cdef int note_analysis(self, object analysis) except -1
    cdef int before_propagation(self) except -1
    cdef int note_learned(self) except -1
    cdef int note_root_failure(self) except -1
    cdef int conclude(self, i64 cost) except -1
