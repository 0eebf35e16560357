"""MiniZinc's value choices."""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    Literal,
    View,
    at_least,
    at_most,
    equals,
    negated,
    opposite,
)
from cython.cimports.fzn_hcsp.native import i32, i64, random_below, u64
from cython.cimports.fzn_hcsp.search.types import ValueChoice


def choose_value(d: Trail, x: View, choice: i32, random: cython.pointer[u64]) -> Literal:
    """The first branch on `x`, which is not fixed."""
    if choice in (ValueChoice.MIN, ValueChoice.NOT_MIN):
        literal = at_most(x, d.lb(x))
    elif choice in (ValueChoice.MAX, ValueChoice.NOT_MAX):
        literal = at_least(x, d.ub(x))
    elif choice in (ValueChoice.MEDIAN, ValueChoice.NOT_MEDIAN):
        literal = equals(x, _value_of_rank(d, x, (d.size(x) - 1) >> 1))
    elif choice in (ValueChoice.RANDOM, ValueChoice.NOT_RANDOM):
        literal = equals(x, _value_of_rank(d, x, random_below(random, d.size(x))))
    elif choice == ValueChoice.MIDDLE:
        literal = equals(x, _nearest_to_mean(d, x))
    elif choice == ValueChoice.INTERVAL and d.next_gap(x, d.lb(x)) < d.ub(x):
        literal = at_most(x, d.next_gap(x, d.lb(x)) - 1)
    else:
        literal = at_most(x, (d.lb(x) + d.ub(x)) >> 1)
    if choice >= ValueChoice.NOT_MIN or choice == ValueChoice.REVERSE_SPLIT:
        return opposite(literal)
    if choice == ValueChoice.SPLIT_RANDOM and random_below(random, 2):
        return opposite(literal)
    return literal


@cython.cfunc
def _value_of_rank(d: Trail, x: View, rank: i64) -> i64:
    start = d.lb(x)
    end = d.next_gap(x, start)
    while rank >= end - start:
        rank -= end - start
        start = d.next_value(x, end)
        end = d.next_gap(x, start)
    return start + rank


@cython.cfunc
def _nearest_to_mean(d: Trail, x: View) -> i64:
    """The lower, of two as near."""
    twice_mean = d.lb(x) + d.ub(x)
    below = -d.next_value(negated(x), -(twice_mean >> 1))
    above = d.next_value(x, (twice_mean >> 1) + 1)
    return below if twice_mean - 2 * below <= 2 * above - twice_mean else above
