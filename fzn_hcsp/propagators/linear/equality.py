"""`guard -> x = y`, at domain consistency once the guard holds. Element shares its reasoning."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    Range,
    Reason,
    Term,
    TermRole,
    View,
    negated,
    seen_by,
    set_at_most,
)
from cython.cimports.fzn_hcsp.native import i32, i64


def post_equal(engine: Engine, guard: Guard, x: View, y: View) -> cython.int:
    propagator: Equal = Equal.__new__(Equal)
    propagator.guard, propagator.x, propagator.y = guard, x, y
    propagator.may_creep = True
    engine.watch_domain(propagator, x.var, 0)
    engine.watch_domain(propagator, y.var, 0)
    engine.watch_ub(propagator, guard, 0)
    return engine.add(propagator)


@cython.final
@cython.cclass
class Equal(Propagator):
    """A reason's data says what changed: 0 for x, 1 for y, NONE for the guard."""

    guard: Guard
    x: View
    y: View

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if d.holds(self.guard ^ 1):
            return False
        return d.holds(self.guard) or are_apart(d, self.x, self.y)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if d.holds(self.guard):
            copy_domain(d, self.y, self.x, self.reason(0))
            copy_domain(d, self.x, self.y, self.reason(1))
        elif are_apart(d, self.x, self.y):
            d.make_hold(self.guard ^ 1, self.reason(NONE))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data == NONE:
            explain_apart(d, self.x, self.y, at)
            return
        d.because_holds(self.guard)
        if data == 0:
            explain_copy(d, self.y, self.x, fact, at)
        else:
            explain_copy(d, self.x, self.y, fact, at)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        if data == NONE:
            return TermRole.NO_TERM
        d.because_holds(self.guard)
        if data == 0:
            return term_of_copy(self.y, self.x, fact, term)
        return term_of_copy(self.x, self.y, fact, term)


def copy_domain(d: Domains, source: View, target: View, reason: Reason) -> cython.void:
    """Takes from `target` the values that `source` lacks."""
    d.set_lb(target, d.lb(source), reason)
    d.set_ub(target, d.ub(source), reason)
    if not d.has_holes(source.var):
        return
    value = d.lb(source)
    while not d.failed and d.has(source, value):
        gap = d.next_gap(source, value)
        if gap > d.ub(target) or gap > d.ub(source):
            break
        value = d.next_value(source, gap)
        d.exclude(target, gap, value - 1, reason)


def explain_copy(d: Domains, source: View, target: View, fact: Range, at: i32) -> cython.void:
    gone = seen_by(target, fact)
    if gone.hi == d.root_ub(target) and d.ub_at(source, at) < gone.lo:
        d.because_ub(source, gone.lo - 1)
    elif gone.lo == d.root_lb(target) and d.lb_at(source, at) > gone.hi:
        d.because_lb(source, gone.hi + 1)
    else:
        d.because_not(source, gone.lo, gone.hi)


def term_of_copy(source: View, target: View, fact: Range, term: cython.pointer[Term]) -> i32:
    """The half of the equation that bounds `target` on the side of `fact`."""
    if fact.var == target.var:
        set_at_most(term, target, source)
    else:
        set_at_most(term, negated(target), negated(source))
    return TermRole.PROPAGATED


def are_apart(d: Domains, x: View, y: View) -> bool:
    """Whether the bounds are disjoint, or one side is fixed to a value that the other lacks."""
    if d.is_fixed(x):
        return not d.has(y, d.ub(x))
    if d.is_fixed(y):
        return not d.has(x, d.ub(y))
    return d.ub(x) < d.lb(y) or d.ub(y) < d.lb(x)


def explain_apart(d: Domains, x: View, y: View, at: i32) -> cython.void:
    lb_x, ub_x, lb_y, ub_y = d.lb_at(x, at), d.ub_at(x, at), d.lb_at(y, at), d.ub_at(y, at)
    if d.root_lb(x) == d.root_ub(x):
        d.because_not(y, ub_x, ub_x)
    elif ub_x < lb_y:
        _explain_below(d, x, y, ub_x, lb_y)
    elif ub_y < lb_x:
        _explain_below(d, y, x, ub_y, lb_x)
    elif lb_x == ub_x:
        d.because_fixed(x)
        d.because_not(y, ub_x, ub_x)
    else:
        d.because_fixed(y)
        d.because_not(x, ub_y, ub_y)


@cython.cfunc
def _explain_below(d: Domains, low: View, high: View, ub_low: i64, lb_high: i64) -> cython.void:
    """Any cut between the two will do; best is one that a root bound gives for free."""
    cut = d.root_ub(low) if d.root_ub(low) < lb_high else max(ub_low, d.root_lb(high) - 1)
    d.because_ub(low, cut)
    d.because_lb(high, cut + 1)
