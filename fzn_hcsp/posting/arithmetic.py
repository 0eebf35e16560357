"""The non-linear functions. Each is a relation between magnitudes, and clauses for the signs."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    View,
    at_least,
    at_most,
    equals,
    guard_literal,
    negated,
    opposite,
    shifted,
    within,
)
from cython.cimports.fzn_hcsp.native import INFINITY, floor_div, i64, vector
from cython.cimports.fzn_hcsp.posting.sums import Sum
from cython.cimports.fzn_hcsp.propagators.arithmetic.maximum import post_reached
from cython.cimports.fzn_hcsp.propagators.arithmetic.monotone_function import (
    post_power,
    post_product,
)


def post_maximum(total: Sum, result: View, items: vector[View]) -> cython.int:
    if items.empty():
        total.engine.require(guard_literal(ALWAYS ^ 1))
        return 0
    for item in items:
        _post_at_most(total, item, result)
    return post_reached(total.engine, result, items)


def post_larger(total: Sum, x: View, y: View, result: View) -> cython.int:
    items = cython.declare(vector[View])
    items.push_back(x)
    items.push_back(y)
    return post_maximum(total, result, items)


def post_abs(total: Sum, x: View, result: View) -> cython.int:
    """The result gets the holes that x has now, or bounds would creep through them."""
    engine, d = total.engine, total.engine.domains
    for _ in range(2):
        value = d.next_value(x, 0)
        while value != INFINITY:
            gap = d.next_gap(x, value)
            engine.clauses.disjoin(within(result, value, gap - 1))
            value = d.next_value(x, gap)
        x = negated(x)
    engine.clauses.add(d)
    return post_larger(total, x, negated(x), result)


def post_times(total: Sum, x: View, y: View, z: View) -> cython.int:
    engine = total.engine
    if engine.domains.is_fixed(x):
        x, y = y, x
    if engine.domains.is_fixed(y):
        return _post_affine(total, engine.domains.ub(y), x, View(0, 0), z)
    if x.var == y.var and x.offset == y.offset:
        engine.require(at_least(z, 0))
        x = y = _magnitude(total, x)
    else:
        _require_sign_rule(engine, x, y, z)
        x, y, z = _magnitude(total, x), _magnitude(total, y), _magnitude(total, z)
    return post_product(engine, x, y, z) if not engine.domains.failed else 0


def post_div(total: Sum, x: View, y: View, z: View) -> cython.int:
    engine = total.engine
    engine.require(opposite(equals(y, 0)))
    _require_sign_rule(engine, x, y, z)
    divisor = _magnitude(total, y)
    remainder = engine.new_variable(0, engine.domains.ub(divisor) - 1)
    return _post_division(total, _magnitude(total, x), divisor, _magnitude(total, z), remainder)


def post_mod(total: Sum, x: View, y: View, z: View) -> cython.int:
    engine = total.engine
    engine.require(opposite(equals(y, 0)))
    engine.require_either(at_most(x, -1), at_least(z, 0))
    engine.require_either(at_least(x, 1), at_most(z, 0))
    dividend = _magnitude(total, x)
    quotient = engine.new_variable(0, engine.domains.ub(dividend))
    return _post_division(total, dividend, _magnitude(total, y), quotient, _magnitude(total, z))


def post_pow(total: Sum, x: View, y: View, z: View) -> cython.int:
    """Where z is 0, the base is lifted to 1 or the exponent to 0, so that the power is 1."""
    engine, d = total.engine, total.engine.domains
    if d.is_fixed(y) and d.ub(y) == 2:
        return post_times(total, x, x, z)
    size = _magnitude(total, x)
    is_zero = equals(z, 0)
    engine.require_either(at_least(size, 1), at_least(y, 0))
    engine.require_any(at_least(size, 1), at_most(y, 0), is_zero)
    engine.require_any(at_most(size, 1), at_least(y, 0), is_zero)
    engine.require_any(opposite(is_zero), at_most(size, 0), at_most(y, -1))
    engine.require_either(opposite(is_zero), opposite(equals(y, 0)))
    engine.require_either(opposite(is_zero), opposite(equals(size, 1)))
    engine.require_either(at_most(x, -1), at_least(z, 0))
    if d.lb(x) < 0:
        half = engine.new_variable(floor_div(d.lb(y), 2), floor_div(d.ub(y), 2))
        odd = engine.new_variable(0, 1)
        _post_affine(total, 2, half, odd, y)
        engine.require_either(at_least(odd, 1), at_least(z, 0))
        engine.require_any(at_least(x, 0), at_most(odd, 0), at_most(z, 0))
    base, exponent = _raised_to(total, size, 1), _raised_to(total, y, 0)
    power = _raised_to(total, _magnitude(total, z), 1)
    return post_power(engine, base, exponent, power) if not d.failed else 0


@cython.cfunc
def _require_sign_rule(engine: Engine, x: View, y: View, z: View) -> cython.void:
    for _ in range(2):
        engine.require_any(at_most(x, -1), at_most(y, -1), at_least(z, 0))
        engine.require_any(at_most(x, -1), at_least(y, 1), at_most(z, 0))
        x, z = negated(x), negated(z)


@cython.cfunc
@cython.exceptval(-1)
def _post_division(
    total: Sum, dividend: View, divisor: View, quotient: View, remainder: View
) -> cython.int:
    engine, d = total.engine, total.engine.domains
    _post_at_most(total, shifted(remainder, 1), divisor)
    if d.is_fixed(divisor):
        return _post_affine(total, d.ub(divisor), quotient, remainder, dividend)
    multiple = engine.new_variable(0, d.ub(dividend))
    post_times(total, quotient, divisor, multiple)
    return _post_affine(total, 1, multiple, remainder, dividend)


@cython.cfunc
@cython.exceptval(-1)
def _post_at_most(total: Sum, x: View, y: View) -> cython.int:
    total.clear()
    total.add(1, x)
    total.add(-1, y)
    total.collect()
    return total.post_at_most(ALWAYS)


@cython.cfunc
@cython.exceptval(-1)
def _post_affine(total: Sum, factor: i64, x: View, y: View, z: View) -> cython.int:
    """factor * x + y = z"""
    total.clear()
    total.add(factor, x)
    total.add(1, y)
    total.add(-1, z)
    total.collect()
    return total.post_equal(ALWAYS, False)


@cython.cfunc
@cython.exceptval(check=True)
def _magnitude(total: Sum, x: View) -> View:
    d = total.engine.domains
    if d.lb(x) >= 0:
        return x
    if d.ub(x) <= 0:
        return negated(x)
    result = total.engine.new_variable(0, max(d.ub(x), -d.lb(x)))
    post_abs(total, x, result)
    total.engine.require_either(equals(x, 0), at_least(result, 1))
    return result


@cython.cfunc
@cython.exceptval(check=True)
def _raised_to(total: Sum, x: View, floor: i64) -> View:
    """max(x, floor)"""
    d = total.engine.domains
    if d.lb(x) >= floor:
        return x
    result = total.engine.new_variable(floor, max(d.ub(x), floor))
    post_larger(total, x, View(0, floor), result)
    return result
