"""What the engine asks of a constraint. docs/internals/adding-a-constraint.md has the contract.

A subclass needs `propagate` and `explain`. No method may raise.
"""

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
        """An event that was watched with `tag` happened. Returns whether to be queued.

        `amount` is how far a bound moved, or 0. Work that is cheaper than queueing can be done
        here. The propagator's own changes are events too.
        """
        return True

    def propagate(self, d: Domains) -> cython.void:
        """Removes values, each time with `self.reason(data)`. Runs when added, then when queued.

        It must fail if its variables are all fixed and violate the constraint.
        """
        _lacks(self, b"has no propagate method")

    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """States premises that held before trail position `at` and rule out the values of `fact`.

        `data` is that of the change's reason. The values are among those that the change asked to
        remove; the fewer they are, the weaker the premises may be. After `d.fail`, `fact.var` is 0
        and the premises alone must violate the constraint.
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
