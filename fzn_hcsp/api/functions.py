"""Functions of several expressions."""

from collections.abc import Iterable
from typing import Any

from fzn_hcsp.api.arguments import integer, is_collection, leaves, listed
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Condition,
    Expression,
    IntegerLike,
    condition,
    derive,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.model.flatten import nodes as f

Operands = Iterable[Any]  # of operands, or of further collections of them


def all_of(conditions: Iterable[Any]) -> BoolExpression:
    """That every condition holds."""
    ps: list[Expression] = [condition(p) for p in leaves(conditions)]
    return derive(BoolExpression, f.all_of(*nodes(ps)), "all_of({})", ps)


def any_of(conditions: Iterable[Any]) -> BoolExpression:
    """That at least one condition holds."""
    ps: list[Expression] = [condition(p) for p in leaves(conditions)]
    return derive(BoolExpression, f.any_of(*nodes(ps)), "any_of({})", ps)


def minimum(items: Operands) -> Expression:
    """The least of one or more items."""
    xs = at_least_one(items, "minimum")
    return derive(Expression, f.minimum(*nodes(xs)), "minimum({})", xs)


def maximum(items: Operands) -> Expression:
    """The greatest of one or more items."""
    xs = at_least_one(items, "maximum")
    return derive(Expression, f.maximum(*nodes(xs)), "maximum({})", xs)


def element(items: Operands, index: IntegerLike) -> Expression:
    """`items[index]`, counting from 0. Out of range it is undefined, or false for conditions."""
    row = listed(items)
    if any(map(is_collection, row)):
        raise ValueError("element takes items of one dimension: use [row * width + column]")
    xs, i = at_least_one(row, "element"), expression(index)
    if i._node.op == "number" and not 0 <= integer(i._node.data) < len(xs):
        raise IndexError(f"the index {i} is out of range for {len(xs)} items")
    in_range = f.member(i._node, ((0, len(xs) - 1),))
    node = f.element(f.if_then_else(in_range, i._node, f.ZERO), *nodes(xs))
    kind = BoolExpression if all(isinstance(x, BoolExpression) for x in xs) else Expression
    return derive(kind, node, "{}[{}]", xs, i, defined=in_range)


def if_then_else(test: Condition, then: IntegerLike, otherwise: IntegerLike) -> Expression:
    """`then` if the test holds, else `otherwise`. Only the one chosen needs to be defined."""
    p, x, y = condition(test), expression(then), expression(otherwise)
    node = f.if_then_else(p._node, x._node, y._node)
    made = derive(Expression, node, "if_then_else({}, {}, {})", p, x, y)
    if made._defined is not None:
        made._defined = f.choice(p._node, x._defined or f.ONE, y._defined or f.ONE)
    return made


def at_least_one(items: Operands, function: str) -> list[Expression]:
    xs = expressions(items)
    if not xs:
        raise ValueError(f"{function} needs at least one item")
    return xs
