"""Decides whether one constraint has a solution in a box: a test for each relation, then cases.

A test answers False only if the relation cannot hold, and is exact once all its variables are
fixed. It may narrow the box by values that are in no solution.
"""

import cython
from cython.cimports.fzn_hcsp.model.ranges import in_set
from cython.cimports.fzn_hcsp.model.registry import is_global
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Mode,
    Operand,
    Relation,
    Span,
    payload,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.arithmetic import may_be_extreme, may_compare, may_compute
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.global_checks import global_may_hold
from cython.cimports.fzn_hcsp.proof.permutations import may_intersect
from cython.cimports.fzn_hcsp.proof.types import Case, Verdict


def judge(box: Box, c: cython.pointer[FlatConstraint], patience: i64) -> i32:
    """A Verdict, from reading about `patience` operands at most. The caller restores the box."""
    if not _may_satisfy(box, c):
        return Verdict.REFUTED
    size: i64 = 1
    for position in range(box.model.arity(c)):
        size += box.model.array(c, position).size
    return _judge_cases(box, c, patience // size + 2)


@cython.cfunc
@cython.exceptval(-1)
def _judge_cases(box: Box, c: cython.pointer[FlatConstraint], most_cases: i64) -> i32:
    """Halves domains, depth first. That can go too deep for the machine's stack."""
    untried = cython.declare(vector[Case])
    for _ in range(most_cases):
        x = _narrowest(box, c)
        if not _may_satisfy(box, c):
            if untried.empty():
                return Verdict.REFUTED
            upper = untried.back()
            untried.pop_back()
            box.undo(upper.mark)
            box.confine(upper.x, upper.middle + 1, INFINITY)
        elif x == 0:
            return Verdict.SATISFIED
        elif not box.is_fixed(x):  # the test may have fixed it
            middle: i64 = (box.lb(x) + box.ub(x)) >> 1
            untried.push_back(Case(x, middle, box.trail.size()))
            box.confine(x, -INFINITY, middle)
    return Verdict.UNDECIDED


@cython.cfunc
def _narrowest(box: Box, c: cython.pointer[FlatConstraint]) -> Operand:
    """A variable to split on, the control first; the constant 0 if all are fixed."""
    if not box.is_fixed(c.control):
        return c.control
    best: Operand = 0
    least = INFINITY
    for position in range(box.model.arity(c)):
        array = box.model.array(c, position)
        for index in range(array.size):
            x = box.model.item(array, index)
            if 0 < box.ub(x) - box.lb(x) < least:
                best, least = x, box.ub(x) - box.lb(x)
    return best


@cython.cfunc
@cython.exceptval(-1)
def _may_satisfy(box: Box, c: cython.pointer[FlatConstraint]) -> bool:
    if not box.is_fixed(c.control):
        return True
    if box.lb(c.control) == 1:
        return _may_be(box, c, True)
    return c.mode == Mode.IMPLIED or _may_be(box, c, False)


@cython.cfunc
@cython.exceptval(-1)
def _may_be(box: Box, c: cython.pointer[FlatConstraint], truth: bool) -> bool:
    """Takes the relations that FlatZinc can reify."""
    model, relation = box.model, c.relation
    if is_global(relation):
        return not truth or global_may_hold(box, c)
    if Relation.EQ <= relation <= Relation.PLUS:
        return may_compare(box, c, truth)
    first = model.array(c, 0)
    if relation in (Relation.AND, Relation.OR, Relation.CLAUSE):
        second = model.array(c, 1)
        if relation == Relation.AND:
            return _may_include(box, first, 0, second, 0, not truth)
        return _may_include(box, first, 1, second, relation == Relation.OR, truth)
    if relation == Relation.ARRAY_AND:
        return _may_include(box, first, 0, Span(0, 0), 0, not truth)
    if relation == Relation.ARRAY_OR:
        return _may_include(box, first, 1, Span(0, 0), 0, truth)
    if relation == Relation.ARRAY_XOR:
        return _may_have_parity(box, first, truth)
    if relation == Relation.SET_IN:
        x, ranges = model.scalar(c, 0), model.array(c, 1)
        return may_intersect(box, x, ranges) if truth else _may_escape(box, x, ranges)
    return not truth or _function_may_hold(box, c)


@cython.cfunc
def _function_may_hold(box: Box, c: cython.pointer[FlatConstraint]) -> bool:
    model, relation = box.model, c.relation
    if relation in (Relation.TIMES, Relation.DIV, Relation.MOD, Relation.POW):
        x, y, z = model.scalar(c, 0), model.scalar(c, 1), model.scalar(c, 2)
        return may_compute(box, relation, x, y, z)
    sign: i64 = 1 if relation in (Relation.MAX, Relation.ARRAY_MAX) else -1
    if relation in (Relation.MIN, Relation.MAX):
        return may_be_extreme(box, model.scalar(c, 2), model.array(c, 0), model.array(c, 1), sign)
    if relation in (Relation.ARRAY_MIN, Relation.ARRAY_MAX):
        return may_be_extreme(box, model.scalar(c, 0), model.array(c, 1), Span(0, 0), sign)
    if relation == Relation.ABS:
        x, z = model.scalar(c, 0), model.scalar(c, 1)
        return box.meets(z, 1, x, 0, 0, INFINITY) or box.meets(z, -1, x, 0, 0, INFINITY)
    if relation == Relation.ELEMENT:
        return _may_select(box, model.scalar(c, 0), model.array(c, 1), model.scalar(c, 2))
    return True  # a relation with no test refutes nothing


@cython.cfunc
def _may_include(box: Box, ps: Span, p: i64, qs: Span, q: i64, truth: bool) -> bool:
    """Whether "one of ps is p, or one of qs is q" may have this truth value."""
    if truth:
        return _may_find(box, ps, p) or _may_find(box, qs, q)
    return _avoid(box, ps, p) and _avoid(box, qs, q)


@cython.cfunc
def _may_find(box: Box, ps: Span, value: i64) -> bool:
    for index in range(ps.size):
        if box.has(box.model.item(ps, index), value):
            return True
    return False


@cython.cfunc
def _avoid(box: Box, ps: Span, value: i64) -> bool:
    for index in range(ps.size):
        if not box.exclude(box.model.item(ps, index), value):
            return False
    return True


@cython.cfunc
def _may_have_parity(box: Box, ps: Span, is_odd: bool) -> bool:
    ones: i64 = 0
    for index in range(ps.size):
        if not box.is_fixed(box.model.item(ps, index)):
            return True
        ones += box.lb(box.model.item(ps, index))
    return ones % 2 == is_odd


@cython.cfunc
def _may_escape(box: Box, x: Operand, ranges: Span) -> bool:
    """A least value outside the set is the least of all, or the first after one of its ranges."""
    if not in_set(box.model, ranges, box.lb(x)):
        return True
    for index in range(ranges.size // 2):
        value = box.next_value(x, payload(box.model.item(ranges, 2 * index + 1)) + 1)
        if value != INFINITY and not in_set(box.model, ranges, value):
            return True
    return False


@cython.cfunc
def _may_select(box: Box, index: Operand, items: Span, result: Operand) -> bool:
    place = box.next_value(index, 1)
    while place <= items.size:
        item = box.model.item(items, place - 1)
        if box.is_fixed(item):
            if box.has(result, box.lb(item)):
                return True
        elif box.meets(item, 1, result, 0, -INFINITY, INFINITY):
            return True
        place = box.next_value(index, place + 1)
    return False
