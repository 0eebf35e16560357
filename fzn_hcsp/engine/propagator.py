"""What the engine asks of a constraint."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import ALWAYS, Guard, Range, Term, TermRole
from cython.cimports.fzn_hcsp.native import halt, i32, i64


@cython.cclass
class Propagator:
    number: i32  # the `source` of its reasons
    priority: i32  # 0 to 3; the queue runs the lowest first
    retired_at: i64  # trailed: 1 + the level at which it retired, or 0
    kind: i32  # numbers its class, for the statistics
    is_queued: bool
    is_unfinished: bool  # set by a `propagate` that wants to run again
    may_creep: bool  # it counts on no bound that it set, so damping may drop its small steps
    is_learned: bool

    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        """A subscribed event happened; a bound fell by `amount`. Returns whether to be queued.

        Work that is cheaper than queueing can be done here.
        """
        return True

    def propagate(self, d: Domains) -> cython.void:
        """Runs once when added, and then when queued. Once all is fixed, it must decide."""
        _lacks(self, b"has no propagate method")

    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """States premises that held before position `at` and rule out the values of `fact`.

        These lie within the root bounds and within what the change with `data` asked to remove.
        They may be fewer, which allows weaker premises.
        """
        _lacks(self, b"pruned, but has no explain method")

    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        """Offers the rules a `term` in place of an explanation, and returns its `TermRole`."""
        return TermRole.NO_TERM

    def backtrack(self, d: Domains) -> cython.void:
        """After `Engine.watch_backtracking`: the domains and trailed numbers have been restored."""

    def release(self) -> cython.void:
        """It is being discarded: sets each of its trailed numbers to RELEASED."""

    def guard_behind(self, data: i32) -> Guard:
        """The guard of the term behind a reason, if it could be a learned or a refuted one."""
        return ALWAYS


@cython.cclass
class Guarded(Propagator):
    """`guard -> term`. A reason's data is NONE if it made the guard false."""

    guard: Guard

    def guard_behind(self, data: i32) -> Guard:
        return self.guard


@cython.cfunc
def _lacks(propagator: Propagator, complaint: cython.p_char) -> cython.void:
    """Going on would give wrong answers, and no exception can leave a propagator."""
    name: bytes = type(propagator).__name__.encode()
    halt(name, complaint)
