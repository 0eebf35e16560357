"""The constraints that the solver propagates as a whole. Indices and states count from 0."""

from collections.abc import Iterable
from typing import SupportsIndex

from fzn_hcsp.api.arguments import integer, leaves, listed
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Constraint,
    Expression,
    IntegerLike,
    derive,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.api.functions import Operands, at_least_one
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import of_values

Integers = Iterable[SupportsIndex]
MAX_TRANSITIONS = 1 << 24


def all_different(items: Operands) -> BoolExpression:
    """No two items are equal. Alone among these constraints, it may be negated or nested."""
    xs = expressions(items)
    return derive(BoolExpression, f.all_different(*nodes(xs)), "all_different({})", xs)


def all_different_except(items: Operands, values: Integers) -> Constraint:
    """Only these values may repeat."""
    xs, excepted = expressions(items), _integers(values)
    ends = [f.number(int(end)) for ends in of_values(excepted) for end in ends]
    return _native("all_different_except", [nodes(xs), ends], xs, expressions(excepted))


def cumulative(
    starts: Operands, durations: Operands, demands: Operands, capacity: IntegerLike
) -> Constraint:
    """At no time do the running tasks demand more than the capacity."""
    tasks = _equally_long(starts=starts, durations=durations, demands=demands)
    limit = expression(capacity)
    return _native("cumulative", [*map(nodes, tasks), [limit._node]], *tasks, limit)


def disjunctive(starts: Operands, durations: Operands) -> Constraint:
    """Of any two tasks, one ends no later than the other starts."""
    tasks = _equally_long(starts=starts, durations=durations)
    return _native("disjunctive", list(map(nodes, tasks)), *tasks)


def table(items: Operands, rows: Iterable[Integers]) -> Constraint:
    """The items equal one of the rows."""
    xs = at_least_one(items, "table")
    cells = [f.number(cell) for row in _rows(rows, len(xs)) for cell in row]
    return _native("table", [nodes(xs), cells], xs)


def regular(
    items: Operands,
    transitions: Iterable[Integers],
    start: SupportsIndex,
    accepting: Integers,
) -> Constraint:
    """The items spell a word of an automaton with transitions `(state, value, next_state)`."""
    xs, arcs = expressions(items), _rows(transitions, 3)
    first, finals = integer(start), _integers(accepting)
    # The solver's states and letters count from 1, and it has a transition for every pair.
    names = dict.fromkeys([first, *finals, *(arc[side] for arc in arcs for side in (0, 2))])
    states = {name: number for number, name in enumerate(names, 1)}
    letters = [value for _, value, _ in arcs] or [0]
    least, width = min(letters), max(letters) - min(letters) + 1
    if width * len(states) > MAX_TRANSITIONS:
        raise ValueError(
            "the automaton is too large: its states times its span of values pass 2^24"
        )
    targets = [0] * (width * len(states))
    for state, value, target in arcs:
        place = (states[state] - 1) * width + value - least
        if targets[place] not in (0, states[target]):
            raise ValueError(f"state {state} has two transitions for the value {value}")
        targets[place] = states[target]
    path = [f.number(1), *(f.variable(((1, len(states)),)) for _ in xs)]
    word = [f.total(x, f.number(1 - least)) for x in nodes(xs)]
    run = f.native("regular", word, path, [f.number(width)], map(f.number, targets))
    is_accepted = f.member(path[-1], of_values(states[name] for name in finals))
    return derive(Constraint, f.all_of(run, is_accepted), "regular({})", xs)


def circuit(successors: Operands) -> Constraint:
    """`successors[i]` follows `i` on one cycle through all the nodes."""
    xs = expressions(successors)
    return _native("circuit", [nodes(xs), [f.ZERO]], xs)


def subcircuit(successors: Operands) -> Constraint:
    """As `circuit`, but a node that is its own successor stays off the cycle."""
    xs = expressions(successors)
    return _native("subcircuit", [nodes(xs), [f.ZERO]], xs)


def inverse(forward: Operands, backward: Operands) -> Constraint:
    """`forward[i] == j` exactly when `backward[j] == i`."""
    xs, ys = _equally_long(forward=forward, backward=backward)
    return _native("inverse", [nodes(xs), nodes(ys), [f.ZERO], [f.ZERO]], xs, ys)


def value_precede(earlier: SupportsIndex, later: SupportsIndex, items: Operands) -> Constraint:
    """If an item is `later`, some item before it is `earlier`."""
    s, t, xs = expression(integer(earlier)), expression(integer(later)), expressions(items)
    return _native("value_precede", [[s._node], [t._node], nodes(xs)], s, t, xs)


def lex_less(left: Operands, right: Operands) -> Constraint:
    """`left < right`, as Python compares lists."""
    xs, ys = expressions(left), expressions(right)
    return _native("lex_less", [nodes(xs), nodes(ys)], xs, ys)


def lex_less_equal(left: Operands, right: Operands) -> Constraint:
    """`left <= right`, as Python compares lists."""
    xs, ys = expressions(left), expressions(right)
    return _native("lex_less_equal", [nodes(xs), nodes(ys)], xs, ys)


def _native(
    name: str, arguments: list[list[Node]], *parts: Expression | list[Expression]
) -> Constraint:
    form = f"{name}({', '.join(['{}'] * len(parts))})"
    return derive(Constraint, f.native(name, *arguments), form, *parts)


def _equally_long(**arguments: Operands) -> list[list[Expression]]:
    lists = {name: expressions(items) for name, items in arguments.items()}
    if len(set(map(len, lists.values()))) > 1:
        sizes = ", ".join(f"{name} has {len(xs)}" for name, xs in lists.items())
        raise ValueError(f"the arguments differ in length: {sizes}")
    return list(lists.values())


def _integers(values: Integers) -> list[int]:
    return [integer(value) for value in leaves(values)]


def _rows(rows: Iterable[Integers], width: int) -> list[list[int]]:
    found = list(map(_integers, listed(rows)))
    for index, row in enumerate(found):
        if len(row) != width:
            raise ValueError(f"row {index} has {len(row)} values, not {width}")
    return found
