"""`guard -> [low, high] is not within [a, b]`, which only the learning rules produce."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Guarded, Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    IntervalTerm,
    Range,
    Shape,
    Term,
    seen_by,
    set_at_most,
)
from cython.cimports.fzn_hcsp.native import i32, i64

# A reason's data: the half of the constraint that moved a bound, or NONE for the guard.
ORDER = cython.declare(i32, 0)
ESCAPE = cython.declare(i32, 1)


def post_interval(engine: Engine, guard: Guard, interval: IntervalTerm) -> Propagator:
    """The two ends are views of different variables."""
    propagator: NotWithin = NotWithin.__new__(NotWithin)
    propagator.guard, propagator.interval, propagator.priority = guard, interval, 1
    propagator.may_creep = True
    engine.watch_ub(propagator, interval.low.var ^ 1, 0)
    engine.watch_ub(propagator, interval.high.var, 0)
    engine.watch_ub(propagator, guard, 0)
    engine.add(propagator)
    return propagator


def explain_interval(d: Domains, interval: IntervalTerm, at: i32) -> cython.void:
    """Why it was false before position `at`."""
    lb, ub = d.lb_at(interval.low, at), d.ub_at(interval.high, at)
    if lb >= interval.a and ub <= interval.b:
        lb, ub = interval.a, interval.b
    else:
        lb = ub + 1
    d.because_lb(interval.low, lb)
    d.because_ub(interval.high, ub)


@cython.final
@cython.cclass
class NotWithin(Guarded):
    interval: IntervalTerm

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        return d.holds(self.guard) or (not d.holds(self.guard ^ 1) and self._is_false(d))

    @cython.cfunc
    def _is_false(self, d: Domains) -> bool:
        lb, ub = d.lb(self.interval.low), d.ub(self.interval.high)
        return lb > ub or (lb >= self.interval.a and ub <= self.interval.b)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        low, high = self.interval.low, self.interval.high
        if self._is_false(d):
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            if d.lb(low) >= self.interval.a:
                d.set_lb(high, self.interval.b + 1, self.reason(ESCAPE))
            if d.ub(high) <= self.interval.b:
                d.set_ub(low, self.interval.a - 1, self.reason(ESCAPE))
            d.set_lb(high, d.lb(low), self.reason(ORDER))
            d.set_ub(low, d.ub(high), self.reason(ORDER))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        low, high = self.interval.low, self.interval.high
        if data == NONE:
            explain_interval(d, self.interval, at)
            return
        if fact.var == low.var:
            d.because_ub(high, self.interval.b if data == ESCAPE else seen_by(low, fact).lo - 1)
        else:
            d.because_lb(low, self.interval.a if data == ESCAPE else seen_by(high, fact).hi + 1)
        d.because_holds(self.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        if data == ORDER:
            set_at_most(term, self.interval.low, self.interval.high)
        else:
            term.shape, term.interval = Shape.INTERVAL, self.interval
            term.summands.clear()
        return self.term_role(d, data)
