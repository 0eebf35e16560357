from fzn_hcsp.engine.budget cimport Budget
from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.native cimport i64


cdef class Budgeted(Propagator):
    cdef bint is_budgeted
    cdef Budget budget
    cdef i64 events_to_skip

    cdef bint notify(self, Domains d, i64 tag, i64 amount) noexcept
    cdef void note_run(self, i64 size) noexcept
    cdef void note_use(self) noexcept
