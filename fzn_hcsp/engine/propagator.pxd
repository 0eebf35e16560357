cimport cython

from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.types cimport NONE, Guard, Range, Reason, Term, TermRole
from fzn_hcsp.native cimport i32, i64

cdef class Propagator:
    cdef i32 number
    cdef i32 priority
    cdef i64 retired_at
    cdef i32 kind
    cdef bint is_queued
    cdef bint is_unfinished
    cdef bint may_creep
    cdef bint is_learned

    cdef bint notify(self, Domains d, i64 tag, i64 amount) noexcept
    cdef void propagate(self, Domains d) noexcept
    cdef void explain(self, Domains d, Range fact, i32 data, i32 at) noexcept
    cdef i32 term_behind(self, Domains d, Range fact, i32 data, i32 at, Term* term) noexcept
    cdef void backtrack(self, Domains d) noexcept
    cdef void release(self) noexcept
    cdef Guard guard_behind(self, i32 data) noexcept

    @cython.final
    cdef inline Reason reason(self, i32 data) noexcept:
        return Reason(self.number, data)

    @cython.final
    cdef inline void retire(self, Domains d) noexcept:
        """Its constraint is entailed, so it hears of no event until this level is left."""
        if self.retired_at == 0:
            d.save(&self.retired_at)
            self.retired_at = d.level() + 1


cdef class Guarded(Propagator):
    cdef Guard guard

    cdef Guard guard_behind(self, i32 data) noexcept

    @cython.final
    cdef inline i32 term_role(self, Domains d, i32 data) noexcept:
        """Ends `term_behind`."""
        if data == NONE:
            return TermRole.REFUTED
        d.because_holds(self.guard)
        return TermRole.PROPAGATED
