"""Global constraints on sequences. Indices and states count from 0.

`counting`, `routing` and `scheduling` have the others. Each is a condition like any other.
"""

from collections.abc import Iterable, Sized
from typing import SupportsIndex

from fzn_hcsp.api.arguments import integer, leaves, listed
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Expression,
    derive,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.api.functions import Operands, at_least_one
from fzn_hcsp.model.flatten import automata
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import reifiable
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import of_values

Integers = Iterable[SupportsIndex]


def all_different(items: Operands) -> BoolExpression:
    """No two items are equal."""
    xs = expressions(items)
    return derive(BoolExpression, f.all_different(*nodes(xs)), "all_different({})", xs)


def all_different_except(items: Operands, values: Integers) -> BoolExpression:
    """Only these values may repeat."""
    xs, excepted = expressions(items), integers(values)
    ends = [f.number(int(end)) for ends in of_values(excepted) for end in ends]
    return native("all_different_except", [nodes(xs), ends], xs, expressions(excepted))


def table(items: Operands, rows: Iterable[Integers]) -> BoolExpression:
    """The items equal one of the rows."""
    xs = at_least_one(items, "table")
    cells = [f.number(cell) for row in _rows(rows, len(xs)) for cell in row]
    return native("table", [nodes(xs), cells], xs)


def regular(
    items: Operands,
    transitions: Iterable[Integers],
    start: SupportsIndex,
    accepting: Integers,
) -> BoolExpression:
    """The items spell a word of an automaton with transitions `(state, value, next_state)`."""
    xs, arcs = expressions(items), _rows(transitions, 3)
    node = automata.accepts(nodes(xs), arcs, integer(start), integers(accepting))
    return derive(BoolExpression, node, "regular({})", xs)


def inverse(forward: Operands, backward: Operands) -> BoolExpression:
    """`forward[i] == j` exactly when `backward[j] == i`."""
    xs, ys = equally_long(forward=forward, backward=backward)
    return native("inverse", [nodes(xs), nodes(ys), [f.ZERO], [f.ZERO]], xs, ys)


def value_precede(earlier: SupportsIndex, later: SupportsIndex, items: Operands) -> BoolExpression:
    """If an item is `later`, some item before it is `earlier`."""
    s, t, xs = expression(integer(earlier)), expression(integer(later)), expressions(items)
    return native("value_precede", [[s._node], [t._node], nodes(xs)], s, t, xs)


def lex_less(left: Operands, right: Operands) -> BoolExpression:
    """`left < right`, as Python compares lists."""
    xs, ys = expressions(left), expressions(right)
    return native("lex_less", [nodes(xs), nodes(ys)], xs, ys)


def lex_less_equal(left: Operands, right: Operands) -> BoolExpression:
    """`left <= right`, as Python compares lists."""
    xs, ys = expressions(left), expressions(right)
    return native("lex_less_equal", [nodes(xs), nodes(ys)], xs, ys)


def native(
    name: str, arguments: list[list[Node]], *parts: Expression | list[Expression]
) -> BoolExpression:
    form = f"{name}({', '.join(['{}'] * len(parts))})"
    return derive(BoolExpression, reifiable(name, *arguments), form, *parts)


def equally_long(**arguments: Operands) -> list[list[Expression]]:
    lists = {name: expressions(items) for name, items in arguments.items()}
    check_lengths(**lists)
    return list(lists.values())


def check_lengths(**arguments: Sized) -> None:
    if len(set(map(len, arguments.values()))) > 1:
        sizes = ", ".join(f"{name} has {len(xs)}" for name, xs in arguments.items())
        raise ValueError(f"the arguments differ in length: {sizes}")


def integers(values: object) -> list[int]:
    return [integer(value) for value in leaves(values)]


def _rows(rows: Iterable[Integers], width: int) -> list[list[int]]:
    found = list(map(integers, listed(rows)))
    for index, row in enumerate(found):
        if len(row) != width:
            raise ValueError(f"row {index} has {len(row)} values, not {width}")
    return found
