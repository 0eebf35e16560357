"""Functions of several expressions."""

from collections.abc import Iterable
from typing import Any

from fzn_hcsp.api.arguments import integer, is_collection, leaves, listed
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Condition,
    Expression,
    Formula,
    IntegerLike,
    condition,
    derive,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.api.floats import FloatExpression, FloatLike, has_floats, real, reals
from fzn_hcsp.model.flatten import float_nodes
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


def minimum(items: Operands) -> Any:
    """The least of one or more items. It is a float if any of them is."""
    if has_floats(items := list(leaves(items))):
        return _extreme_float("minimum", reals(items))
    xs = at_least_one(items, "minimum")
    return derive(Expression, f.minimum(*nodes(xs)), "minimum({})", xs)


def maximum(items: Operands) -> Any:
    """The greatest of one or more items. It is a float if any of them is."""
    if has_floats(items := list(leaves(items))):
        return _extreme_float("maximum", reals(items))
    xs = at_least_one(items, "maximum")
    return derive(Expression, f.maximum(*nodes(xs)), "maximum({})", xs)


def _extreme_float(name: str, xs: list[FloatExpression]) -> FloatExpression:
    return derive(FloatExpression, float_nodes.function(name[:3], *nodes(xs)), f"{name}({{}})", xs)


def element(items: Operands, index: IntegerLike | tuple[IntegerLike, ...]) -> Any:
    """`items[index]`, counting from 0. Out of range it is undefined, or false for conditions.

    Items of several dimensions take a tuple, with an index for each.
    """
    indices = list(map(expression, index if isinstance(index, tuple) else (index,)))
    cells, sizes = _cells(items, len(indices))
    xs = reals(cells) if has_floats(cells) else at_least_one(cells, "element")
    place, tests = f.ZERO, []
    for i, size in zip(indices, sizes, strict=True):
        if i._node.op == "number" and not 0 <= integer(i._node.data) < size:
            raise IndexError(f"the index {i} is out of range for {size} items")
        place = f.plus(f.scaled(size, place), i._node)
        tests.append(f.member(i._node, ((0, size - 1),)))
    in_range = f.all_of(*tests)
    select = float_nodes.element if has_floats(cells) else f.element
    node = select(f.if_then_else(in_range, place, f.ZERO), *nodes(xs))
    kind: type[Formula] = type(xs[0]) if len(set(map(type, xs))) == 1 else Expression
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


def if_then_else(test: Condition, then: FloatLike, otherwise: FloatLike) -> Any:
    """`then` if the test holds, else `otherwise`. Only the one chosen needs to be defined."""
    p, is_real = condition(test), has_floats([then, otherwise])
    x, y = map(real if is_real else expression, (then, otherwise))
    node = (float_nodes.element if is_real else f.element)(p._node, y._node, x._node)
    kind = FloatExpression if is_real else Expression
    made = derive(kind, node, "if_then_else({}, {}, {})", p, x, y)
    if made._defined is not None:
        made._defined = f.choice(p._node, x._defined or f.ONE, y._defined or f.ONE)
    return made


def at_least_one(items: Operands, function: str) -> list[Expression]:
    xs = expressions(items)
    if not xs:
        raise ValueError(f"{function} needs at least one item")
    return xs
