"""Declared domains, and how an alias or an array imposes one on what it names."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.ranges import in_domain
from cython.cimports.fzn_hcsp.model.types import (
    Operand,
    Span,
    Variable,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import i32, i64


def domain_of(model: FlatModel, ranges: Span) -> Variable:
    """`ranges` must end the model's operands, and is taken off them unless it has holes."""
    if ranges.size == 0:
        return Variable(1, 0, Span(0, 0))
    lo = payload(model.item(ranges, 0))
    hi = payload(model.item(ranges, ranges.size - 1))
    if ranges.size > 2:
        return Variable(lo, hi, ranges)
    model.operands.resize(ranges.start)
    return Variable(lo, hi, Span(0, 0))


def restrict(model: FlatModel, operand: Operand, domain: Variable) -> None:
    """A constant outside the domain leaves a variable with no value, so the model has none."""
    if is_variable(operand):
        narrowed = intersection(model, model.variables[payload(operand)], domain)
        model.variables[payload(operand)] = narrowed
    elif not in_domain(model, domain, payload(operand)):
        model.variables.push_back(Variable(1, 0, Span(0, 0)))


@cython.cfunc
def intersection(model: FlatModel, left: Variable, right: Variable) -> Variable:
    if covers(left, right):
        return right
    if covers(right, left):
        return left
    start = model.operands.size()
    i: i32 = 0
    j: i32 = 0
    while i < max(left.ranges.size, 2) and j < max(right.ranges.size, 2):
        lo: i64 = max(range_end(model, left, i), range_end(model, right, j))
        left_hi = range_end(model, left, i + 1)
        hi: i64 = min(left_hi, range_end(model, right, j + 1))
        if lo <= hi:
            model.operands.push_back(constant(lo))
            model.operands.push_back(constant(hi))
        if hi == left_hi:
            i += 2
        else:
            j += 2
    return domain_of(model, Span(start, model.operands.size() - start))


@cython.cfunc
def covers(outer: Variable, inner: Variable) -> bool:
    """Whether `outer` is an interval around `inner`."""
    return outer.ranges.size == 0 and outer.lo <= inner.lo and inner.hi <= outer.hi


@cython.cfunc
def range_end(model: FlatModel, domain: Variable, index: i32) -> i64:
    """An item of the sequence lo, hi, lo, hi, ..., whether or not the domain has holes."""
    if domain.ranges.size > 0:
        return payload(model.item(domain.ranges, index))
    return domain.hi if index else domain.lo
