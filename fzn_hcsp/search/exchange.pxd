cimport cython

from fzn_hcsp.engine.types cimport Var
from fzn_hcsp.learning.database cimport Database
from fzn_hcsp.learning.learned_constraint cimport LearnedConstraint
from fzn_hcsp.native cimport i64, vector


@cython.final
cdef class Exchange:
    cdef Database database
    cdef Var model_end
    cdef i64 fingerprint
    cdef vector[i64] outbox
    cdef vector[i64] inbox

    cdef void offer(self, LearnedConstraint learned) noexcept
    cdef void take_in(self) noexcept
    cdef bytes send(self)
    cdef int receive(self, bytes packed) except -1
