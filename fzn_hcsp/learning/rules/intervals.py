"""R2 to R6 and R8: the rules that join `y1 <= x` and `x <= y2`, or intervals, at the pivot x.

A difference is an interval term with nothing to be within. The signed literals of a result are
stated as premises, and the caller must check that they are false.
"""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    IntervalTerm,
    Shape,
    Term,
    Var,
    View,
    negated,
    plain,
    set_at_most,
    shifted,
)
from cython.cimports.fzn_hcsp.learning.types import Rule
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64


def is_link(term: cython.pointer[Term]) -> bool:
    """Whether it is a difference or an interval term, with numbers that cannot overflow here."""
    if term.shape == Shape.INTERVAL:
        return True
    if term.shape != Shape.LINEAR or term.summands.size() != 2 or abs(term.limit) > MAX_VALUE:
        return False
    return term.summands[0].coefficient == 1 and term.summands[1].coefficient == 1


def chain(
    d: Trail,
    first: cython.pointer[Term],
    second: cython.pointer[Term],
    pivot: Var,
    at: i32,
    result: cython.pointer[Term],
) -> i32:
    """Applies the rule that fits two links, on the domains before position `at`, and names it."""
    x = pivot & ~1
    left, right = _around(first, x), _around(second, x)
    if left.low.var == x:
        left, right = right, left
    if left.high.var != x or right.low.var != x:
        return Rule.NO_RULE
    y1, y2 = left.low, right.high
    if y1.var >> 1 == y2.var >> 1:
        return _close_loop(d, left, right, at, result)
    least, most = d.lb_at(y1, at), d.ub_at(y2, at)
    if _is_difference(left) and _is_difference(right):
        d.because_not(plain(x), least, most)
        return _conclude(Rule.R2, IntervalTerm(y1, y2, least, most), result)
    if _is_difference(left):
        d.because_not(plain(x), least, right.a - 1)
        return _conclude(Rule.R3, IntervalTerm(y1, y2, least, right.b), result)
    if _is_difference(right):
        d.because_not(plain(x), left.b + 1, most)
        return _conclude(Rule.R4, IntervalTerm(y1, y2, left.a, max(left.b, most)), result)
    d.because_not(plain(x), left.b + 1, right.a - 1)
    return _conclude(Rule.R5, IntervalTerm(y1, y2, left.a, right.b), result)


@cython.cfunc
@cython.inline
def _is_difference(interval: IntervalTerm) -> bool:
    return interval.a > interval.b


@cython.cfunc
def _around(term: cython.pointer[Term], x: Var) -> IntervalTerm:
    """The link as an interval term, mirrored and shifted so that one end is x itself."""
    link = term.interval
    if term.shape == Shape.LINEAR:
        high = View(term.summands[1].var ^ 1, term.limit)
        link = IntervalTerm(plain(term.summands[0].var), high, 1, 0)
    if x ^ 1 in (link.low.var, link.high.var):
        link = IntervalTerm(negated(link.high), negated(link.low), -link.b, -link.a)
    return _shifted(link, -link.low.offset if link.low.var == x else -link.high.offset)


@cython.cfunc
def _shifted(link: IntervalTerm, by: i64) -> IntervalTerm:
    return IntervalTerm(shifted(link.low, by), shifted(link.high, by), link.a + by, link.b + by)


@cython.cfunc
def _conclude(rule: i32, interval: IntervalTerm, result: cython.pointer[Term]) -> i32:
    interval = _shifted(interval, -interval.low.offset)
    if _is_difference(interval):
        set_at_most(result, interval.low, interval.high)
        return rule
    if max(abs(interval.high.offset), abs(interval.a), abs(interval.b)) > MAX_VALUE:
        return Rule.NO_RULE
    result.shape, result.interval = Shape.INTERVAL, interval
    result.summands.clear()
    return rule


@cython.cfunc
def _close_loop(
    d: Trail, left: IntervalTerm, right: IntervalTerm, at: i32, result: cython.pointer[Term]
) -> i32:
    """Both links are over x and y. What is left of these rules' results is signed literals."""
    x, y = left.high, left.low
    result.shape, result.limit = Shape.LINEAR, -1
    result.summands.clear()
    if y.var != right.high.var:
        return Rule.NO_RULE
    if y.offset > right.high.offset:
        return Rule.R8
    if y.offset < right.high.offset or _is_difference(left) or _is_difference(right):
        return Rule.NO_RULE  # R8's other case only restates its parents
    if right.a < left.a:
        left, right = right, left
    lb, ub = d.lb_at(y, at), d.ub_at(y, at)
    _because_not_outside(d, x, lb, ub, left, right)
    _because_not_outside(d, y, -INFINITY, lb - 1, left, right)
    _because_not_outside(d, y, ub + 1, INFINITY, left, right)
    return Rule.R6


@cython.cfunc
def _because_not_outside(
    d: Trail, x: View, lo: i64, hi: i64, first: IntervalTerm, second: IntervalTerm
) -> cython.void:
    """The literal that x is in lo..hi, but in neither [a, b]. `first` starts first."""
    d.because_not(x, lo, min(hi, first.a - 1))
    d.because_not(x, max(lo, first.b + 1), min(hi, second.a - 1))
    d.because_not(x, max(lo, first.b + 1, second.b + 1), hi)
