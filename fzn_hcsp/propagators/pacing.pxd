from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.native cimport i64


cdef class Paced(Propagator):
    cdef bint may_rest
    cdef i64 debt
    cdef i64 rest

    cdef bint notify(self, Domains d, i64 tag, i64 amount) noexcept
    cdef void note_run(self, i64 size) noexcept
    cdef void note_use(self) noexcept
