cimport cython

from fzn_hcsp.engine.clauses cimport Clauses
from fzn_hcsp.engine.domains cimport Domains
from fzn_hcsp.engine.propagator cimport Propagator
from fzn_hcsp.engine.types cimport (
    Literal,
    Queue,
    Range,
    Reason,
    Revisit,
    Subscription,
    Tally,
    Var,
    View,
)
from fzn_hcsp.native cimport Address, i32, i64, vector


@cython.final
cdef class Engine:
    cdef Domains domains
    cdef Clauses clauses
    cdef list owned
    cdef vector[Address] propagators
    cdef vector[vector[Subscription]] subscriptions
    cdef vector[i64] announced
    cdef vector[Queue] queues
    cdef i32 clause_head
    cdef i32 notify_head
    cdef i64 propagations
    cdef bint is_creeping
    cdef i64 patience
    cdef i64 crept
    cdef bint is_damped
    cdef vector[Revisit] revisits
    cdef vector[i32] free_numbers
    cdef vector[Address] backtrackers
    cdef dict kinds
    cdef vector[Tally] tallies
    cdef bint keeps_tallies

    cdef View new_variable(self, i64 lo, i64 hi) noexcept
    cdef void require(self, Literal a) noexcept
    cdef void require_either(self, Literal a, Literal b) noexcept
    cdef void require_any(self, Literal a, Literal b, Literal c) noexcept
    cdef int add(self, Propagator propagator) except -1
    cdef void watch_ub(self, Propagator propagator, Var var, i64 tag) noexcept
    cdef void watch_bounds(self, Propagator propagator, Var var, i64 tag) noexcept
    cdef void watch_domain(self, Propagator propagator, Var var, i64 tag) noexcept
    cdef void watch_fixing(self, Propagator propagator, Var var, i64 tag) noexcept
    cdef void watch_backtracking(self, Propagator propagator) noexcept
    cdef void schedule(self, Propagator propagator) noexcept
    cdef void revisit(self, Propagator propagator, i64 tag, i32 floor) noexcept
    cdef void set_unseen_bit(self, Var bit) noexcept
    cdef int discard(self, list[Propagator] propagators, vector[Var] bits) except -1
    cdef bint propagate(self) except -1
    cdef void backtrack(self, i32 level) noexcept
    cdef void condense(self, bint is_floor) noexcept
    cdef void explain(self, Range fact, Reason reason, i32 at) noexcept
    cdef void explain_failure(self) noexcept

    cdef inline bint is_learned(self, Reason reason) noexcept:
        """Whether it is the reason of a learned propagator."""
        return reason.source >= 0 and (<Propagator>self.propagators[reason.source]).is_learned

    cdef inline Tally* tally_of(self, i32 number) noexcept:
        return &self.tallies[(<Propagator>self.propagators[number]).kind]
