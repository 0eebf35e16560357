"""When a term turned false, and why: Relax and the explanations, for terms."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import (
    NEVER,
    NONE,
    IntervalTerm,
    Shape,
    Term,
    Var,
    WeightedBound,
    negated,
    plain,
)
from cython.cimports.fzn_hcsp.learning.nogood import Nogood
from cython.cimports.fzn_hcsp.native import i32, i64, make_heap, pop_heap, push_heap, vector
from cython.cimports.fzn_hcsp.propagators.lifting import lift
from cython.cimports.fzn_hcsp.propagators.linear.interval import explain_interval

latest_changes = cython.declare(vector[i64])  # scratch: a heap of position * 2**32 + summand


def false_since(d: Domains, term: cython.pointer[Term], at: i32) -> i32:
    """The change before `at` that made it false. NONE if the root did, NEVER if nothing did."""
    if term.shape == Shape.LINEAR:
        return _exceeded_since(d, term, at)
    if term.shape == Shape.PARITY:
        return _mismatched_since(d, term, at)
    return _contained_since(d, term.interval, at)


def explain_false(d: Domains, term: cython.pointer[Term], at: i32) -> cython.void:
    """States why it was false before position `at`."""
    if term.shape == Shape.INTERVAL:
        explain_interval(d, term.interval, at)
    elif term.shape == Shape.PARITY:
        for summand in term.summands:
            d.because_holds(summand.var + d.upper[summand.var])
    else:
        explain_sum(d, term, at, None)


def explain_sum(
    d: Domains, term: cython.pointer[Term], at: i32, nogood: Nogood | None
) -> cython.void:
    """Bounds that the root or `nogood` has anyway cost nothing, and leave slack for the others."""
    spare = -term.limit - 1
    for summand in term.summands:
        lb = max(d.lb_at(plain(summand.var), at), _known_lb(d, nogood, summand.var))
        spare += summand.coefficient * lb
    for summand in term.summands:
        lb = d.lb_at(plain(summand.var), at)
        gain = summand.coefficient * (lb - _known_lb(d, nogood, summand.var))
        if gain > spare:
            d.weighted.push_back(WeightedBound(lb, summand.coefficient, summand.var))
        elif gain > 0:
            spare -= gain
    lift(d, spare)


def would_propagate(d: Domains, term: cython.pointer[Term], at: i32) -> bool:
    """Whether it would have moved a bound before position `at`, where it was not yet false."""
    if term.shape == Shape.INTERVAL:
        low, high, a, b = term.interval.low, term.interval.high, term.interval.a, term.interval.b
        least, most = d.lb_at(low, at), d.ub_at(high, at)
        least, most = (b + 1 if least >= a else least), (a - 1 if most <= b else most)
        return d.lb_at(high, at) < least or d.ub_at(low, at) > most
    slack = term.limit
    widest: i64 = 0
    free: i32 = 0
    for summand in term.summands:
        lb, ub = d.lb_at(plain(summand.var), at), d.ub_at(plain(summand.var), at)
        slack -= summand.coefficient * lb
        widest = max(widest, summand.coefficient * (ub - lb))
        free += lb < ub
    return free == 1 if term.shape == Shape.PARITY else widest > slack


@cython.cfunc
@cython.inline
def _known_lb(d: Domains, nogood: Nogood | None, var: Var) -> i64:
    root = d.root_lb(plain(var))
    return root if nogood is None else max(1 - nogood.gone_from[var ^ 1], root)


@cython.cfunc
def _exceeded_since(d: Domains, term: cython.pointer[Term], at: i32) -> i32:
    """Takes back changes, the latest first, for as long as the least sum exceeds the limit."""
    spare = -term.limit - 1
    latest_changes.clear()
    for index in range(term.summands.size()):
        summand = term.summands[index]
        spare += summand.coefficient * d.lb_at(plain(summand.var), at)
        position = d.last_before(summand.var ^ 1, at)
        if position != NONE:
            latest_changes.push_back(cython.cast(i64, position) << 32 | index)
    if spare < 0:
        return NEVER
    make_heap(latest_changes.begin(), latest_changes.end())
    while not latest_changes.empty():
        position, index = latest_changes[0] >> 32, cython.cast(i32, latest_changes[0])
        change = cython.address(d.changes[position])
        spare -= term.summands[index].coefficient * (change.hi - change.lo + 1)
        if spare < 0:
            return position
        pop_heap(latest_changes.begin(), latest_changes.end())
        latest_changes.pop_back()
        if change.previous != NONE:
            latest_changes.push_back(cython.cast(i64, change.previous) << 32 | index)
            push_heap(latest_changes.begin(), latest_changes.end())
    return NONE


@cython.cfunc
def _mismatched_since(d: Domains, term: cython.pointer[Term], at: i32) -> i32:
    missing = term.limit
    since: i32 = NONE
    for summand in term.summands:
        if not d.was_fixed(plain(summand.var), at):
            return NEVER
        missing ^= d.upper[summand.var]
        since = max(since, d.latest[summand.var], d.latest[summand.var ^ 1])
    return since if missing else NEVER


@cython.cfunc
def _contained_since(d: Domains, interval: IntervalTerm, at: i32) -> i32:
    since: i32 = NEVER
    while at != NONE:
        lb, ub = d.lb_at(interval.low, at), d.ub_at(interval.high, at)
        if lb <= ub and (lb < interval.a or ub > interval.b):
            break
        rise = d.last_before(negated(interval.low).var, at)
        since = at = max(rise, d.last_before(interval.high.var, at))
    return since
