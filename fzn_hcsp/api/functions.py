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


def element(items: Operands, index: IntegerLike | tuple[IntegerLike, ...]) -> Expression:
    """`items[index]`, counting from 0. Out of range it is undefined, or false for conditions.

    Items of several dimensions take a tuple, with an index for each.
    """
    indices = list(map(expression, index if isinstance(index, tuple) else (index,)))
    cells, sizes = _cells(items, len(indices))
    xs, place, tests = at_least_one(cells, "element"), f.ZERO, []
    for i, size in zip(indices, sizes, strict=True):
        if i._node.op == "number" and not 0 <= integer(i._node.data) < size:
            raise IndexError(f"the index {i} is out of range for {size} items")
        place = f.plus(f.scaled(size, place), i._node)
        tests.append(f.member(i._node, ((0, size - 1),)))
    in_range = f.all_of(*tests)
    node = f.element(f.if_then_else(in_range, place, f.ZERO), *nodes(xs))
    kind = BoolExpression if all(isinstance(x, BoolExpression) for x in xs) else Expression
    form = "{}[" + ", ".join(["{}"] * len(indices)) + "]"
    return derive(kind, node, form, xs, *indices, defined=in_range)


def _cells(items: Operands, dimensions: int) -> tuple[list[Any], list[int]]:
    """Row by row, and the size of each dimension."""
    cells: list[Any] = [items]
    sizes: list[int] = []
    for _ in range(dimensions):
        if sizes and not all(map(is_collection, cells)):
            raise IndexError(f"{dimensions} indices are too many for these items")
        rows = list(map(listed, cells))
        if len(set(map(len, rows))) > 1:
            raise ValueError("element takes rows of equal length")
        sizes.append(len(rows[0]) if rows else 0)
        cells = [cell for row in rows for cell in row]
    if any(map(is_collection, cells)):
        raise ValueError("element takes an index for each dimension, as in (row, column)")
    return cells, sizes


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
