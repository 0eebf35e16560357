"""Counts of values, and loads of bins."""

from collections.abc import Iterable
from typing import Any

from fzn_hcsp.api.arguments import is_collection, listed
from fzn_hcsp.api.constraints.global_constraints import Integers, check_lengths, integers
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Expression,
    IntegerLike,
    derive,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.api.functions import Operands
from fzn_hcsp.model.flatten import counts
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import of_values


def count(items: Operands, value: IntegerLike | Integers) -> Expression:
    """How many items equal the value, or are among a collection of integers."""
    xs = expressions(items)
    if is_collection(value):
        values = integers(value)
        ranges = of_values(values)
        node = f.total(*(f.member(x, ranges) for x in nodes(xs)))
        return derive(Expression, node, "count({}, {})", xs, expressions(values))
    wanted = expression(value)
    node = f.total(*(f.equal(x, wanted._node) for x in nodes(xs)))
    return derive(Expression, node, "count({}, {})", xs, wanted)


def nvalue(items: Operands) -> Expression:
    """How many different values the items take."""
    xs = expressions(items)
    return derive(Expression, counts.distinct_values(nodes(xs)), "nvalue({})", xs)


def global_cardinality(
    items: Operands, values: Integers, occurrences: Iterable[Any], *, closed: bool = False
) -> BoolExpression:
    """`values[k]` occurs `occurrences[k]` times, which is an expression or a `range` of integers.

    If it is closed, no other value occurs.
    """
    xs, cover, amounts = expressions(items), integers(values), [*map(_amount, listed(occurrences))]
    check_lengths(values=cover, occurrences=amounts)
    node = counts.cardinalities(nodes(xs), cover, [amount[1:] for amount in amounts], closed)
    form = f"global_cardinality({{}}, {{}}, {{}}{', closed=True' * bool(closed)})"
    return derive(BoolExpression, node, form, xs, expressions(cover), [x for x, *_ in amounts])


def bin_packing(
    bins: Operands,
    sizes: Operands,
    capacities: Operands | None = None,
    *,
    loads: Operands | None = None,
) -> BoolExpression:
    """Item `i` is in bin `bins[i]`, counting from 0.

    The sizes in bin `b` add up to at most `capacities[b]`, or to exactly `loads[b]`.
    """
    if (capacities is None) == (loads is None):
        raise TypeError("bin_packing takes either capacities or loads")
    xs, weights = expressions(bins), expressions(sizes)
    limits = expressions(loads if capacities is None else capacities)
    check_lengths(bins=xs, sizes=weights)
    node = counts.packing(nodes(xs), nodes(weights), nodes(limits), capacities is None)
    form = f"bin_packing({{}}, {{}}, {'loads=' * (capacities is None)}{{}})"
    return derive(BoolExpression, node, form, xs, weights, limits)


def _amount(occurrence: object) -> tuple[Expression, Node, Node]:
    """How it is shown, and its least and greatest value."""
    if not isinstance(occurrence, range):
        x = expression(occurrence)
        return x, x._node, x._node
    if occurrence.step != 1:
        raise ValueError(f"a range of occurrences has the step 1, unlike {occurrence}")
    least, most = nodes(expressions([occurrence.start, occurrence.stop - 1]))
    return Expression(least, None, str(occurrence)), least, most
