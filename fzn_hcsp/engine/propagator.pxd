cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport NONE, Guard, Link, Range, Reason, Term
from fzn_hcsp.native cimport i32, i64

cdef class Propagator:
    cdef i32 number
    cdef i32 priority
    cdef bint is_queued
    cdef bint is_unfinished

    cdef bint notify(self, Domains d, i64 tag, i64 amount) noexcept
    cdef void propagate(self, Domains d) noexcept
    cdef void explain(self, Domains d, Range fact, i32 data, i32 at) noexcept
    cdef i32 term_behind(self, Domains d, Range fact, i32 data, i32 at, Term* term) noexcept
    cdef void release(self) noexcept
    cdef Guard guard_behind(self, i32 data) noexcept

    @cython.final
    cdef inline Reason reason(self, i32 data) noexcept:
        return Reason(self.number, data)


cdef class Guarded(Propagator):
    cdef Guard guard

    cdef Guard guard_behind(self, i32 data) noexcept

    @cython.final
    cdef inline i32 link(self, Domains d, i32 data) noexcept:
        """Ends `term_behind`."""
        if data == NONE:
            return Link.REFUTED
        d.because_holds(self.guard)
        return Link.PROPAGATED
