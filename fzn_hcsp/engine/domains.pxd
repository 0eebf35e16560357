cimport cython

from fzn_hcsp.engine.trail cimport Trail
from fzn_hcsp.engine.types cimport Guard, Level, Literal, Range, Reason, Saved, Var, View
from fzn_hcsp.native cimport i32, i64, vector


cdef class Domains(Trail):
    cdef bint failed
    cdef Range refused
    cdef Reason refused_reason
    cdef i32 failed_at
    cdef vector[Saved] saved
    cdef vector[Level] levels
    cdef vector[i64] nowhere
    cdef i64 epoch
    cdef vector[i64] records
    cdef vector[i32] decided
    cdef bint is_damping
    cdef i64 visits

    cdef Var add_variable(self, i64 lo, i64 hi) noexcept
    cdef void lower_upper(self, Var var, i64 bound, Reason reason) noexcept
    cdef void exclude(self, View x, i64 lo, i64 hi, Reason reason) noexcept
    cdef void impose(self, Literal literal, Reason reason) noexcept
    cdef void decide(self, Literal literal) noexcept
    cdef void forget_released(self) noexcept
    cdef void open_level(self) noexcept
    cdef void undo_to(self, i32 level) noexcept
    cdef void condense(self, bint is_floor) noexcept

    @cython.final
    cdef inline void set_ub(self, View x, i64 bound, Reason reason) noexcept:
        if bound < self.ub(x):
            self.lower_upper(x.var, bound - x.offset, reason)

    @cython.final
    cdef inline void set_lb(self, View x, i64 bound, Reason reason) noexcept:
        if bound > self.lb(x):
            self.lower_upper(x.var ^ 1, x.offset - bound, reason)

    @cython.final
    cdef inline void remove(self, View x, i64 value, Reason reason) noexcept:
        if self.has(x, value):
            self.exclude(x, value, value, reason)

    @cython.final
    cdef inline void make_hold(self, Guard guard, Reason reason) noexcept:
        self.set_ub(View(guard, 0), -(guard & 1), reason)

    @cython.final
    cdef inline void fail(self, Reason reason) noexcept:
        self.lower_upper(0, -1, reason)

    @cython.final
    cdef inline void save(self, i64* place) noexcept:
        """Has backtracking restore the number at `place`, which must not move."""
        if not self.level_starts.empty():
            self.saved.push_back(Saved(place, place[0]))
