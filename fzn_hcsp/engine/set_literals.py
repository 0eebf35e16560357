"""The literal `var ∈ values`, for a set as the arena stores it: a count, then its ranges."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Reason, Var, plain
from cython.cimports.fzn_hcsp.native import INFINITY, Words, i32, i64


def witness(d: Domains, var: Var, values: Words) -> i64:
    """A value that keeps the literal possible, or INFINITY. Not a bound, where that is easy."""
    lb, ub = d.lb(plain(var)), d.ub(plain(var))
    for index in range(1, 2 * values[0], 2):
        lo, hi = values[index], values[index + 1]
        if hi < lb:
            continue
        if lo > ub:
            break
        if lo <= lb:
            return -d.next_value(plain(var ^ 1), -hi)
        value = d.next_value(plain(var), lo)
        if value <= hi:
            return value
    return INFINITY


def witness_at(d: Domains, var: Var, values: Words, at: i32) -> i64:
    """A value that kept the literal possible before position `at`, or INFINITY."""
    for index in range(1, 2 * values[0], 2):
        value = d.next_value_at(plain(var), values[index], at)
        if value <= values[index + 1]:
            return value
    return INFINITY


def surely_within(d: Domains, var: Var, values: Words) -> bool:
    """Whether one range holds both bounds. The literal may hold otherwise too, thanks to holes."""
    ub = d.ub(plain(var))
    for index in range(1, 2 * values[0], 2):
        if ub <= values[index + 1]:
            return values[index] <= d.lb(plain(var))
    return False


def restrict_to(d: Domains, var: Var, values: Words, reason: Reason) -> cython.void:
    last = 2 * values[0]
    d.set_lb(plain(var), values[1], reason)
    d.set_ub(plain(var), values[last], reason)
    for index in range(2, last, 2):
        d.exclude(plain(var), values[index] + 1, values[index + 1] - 1, reason)
