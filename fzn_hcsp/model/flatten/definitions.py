"""What each native global means, as a formula with no variable of its own.

So it has a value, and can be negated. The arguments are those of `fzn_hcsp.constraints`, each a
sequence of nodes, after the domains that `nodes.global_` passes.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import End, Ranges

Domains = Callable[[Node], Ranges]
Nodes = Sequence[Node]


def bounds(domain: Domains, x: Node) -> tuple[End, End]:
    values = domain(x)
    return (values[0][0], values[-1][1]) if values else (0, 0)  # any will do for an empty one


def is_value(x: Node, value: int) -> Node:
    return f.member(x, ((value, value),))


def named(p: Node) -> Node:
    """`p`, but not merged into a disjunction around it, so that a chain of them stays linear."""
    return f.member(p, ((1, 1),))


def all_different(_: Domains, xs: Nodes) -> Node:
    return f.all_of(*(f.unequal(x, y) for x, y in combinations(xs, 2)))


def all_different_except(_: Domains, xs: Nodes, ends: Nodes) -> Node:
    values = tuple((lo.data, hi.data) for lo, hi in zip(ends[::2], ends[1::2], strict=True))
    pairs = combinations([(x, f.member(x, values)) for x in xs], 2)
    return f.all_of(*(f.any_of(may_repeat, f.unequal(x, y)) for (x, may_repeat), (y, _) in pairs))


def cumulative(_: Domains, starts: Nodes, sizes: Nodes, demands: Nodes, capacity: Nodes) -> Node:
    """The load is greatest where some task starts."""
    tasks = list(zip(starts, map(f.total, starts, sizes), demands, strict=True))

    def fits_at(time: Node) -> Node:
        uses = (
            f.product(demand, f.all_of(f.at_most(start, time), f.less(time, end)))
            for start, end, demand in tasks
        )
        return f.at_most(f.total(*uses), capacity[0])

    return f.all_of(*(f.at_most(f.ZERO, x) for x in (*sizes, *demands)), *map(fits_at, starts))


def disjunctive(_: Domains, starts: Nodes, sizes: Nodes) -> Node:
    pairs = combinations(zip(starts, map(f.total, starts, sizes), strict=True), 2)
    return f.all_of(
        *(f.at_most(f.ZERO, size) for size in sizes),
        *(f.any_of(f.at_most(e, t), f.at_most(u, s)) for (s, e), (t, u) in pairs),
    )


def table(_: Domains, xs: Nodes, cells: Nodes) -> Node:
    rows = (cells[first : first + len(xs)] for first in range(0, len(cells), len(xs)))
    return f.any_of(*(f.all_of(*map(f.equal, xs, row)) for row in rows))


def regular(_: Domains, word: Nodes, states: Nodes, symbols: Nodes, targets: Nodes) -> Node:
    width = symbols[0].data
    parts = [f.member(state, ((1, len(targets) // width),)) for state in states]
    for letter, state, target in zip(word, states, states[1:], strict=False):
        place = f.total(f.scaled(width, state), letter, f.number(-width - 1))
        moved = f.element(clamped(place, len(targets)), *targets)
        parts += [f.member(letter, ((1, width),)), f.equal(moved, target)]
    return f.all_of(*parts)


def circuit(_: Domains, successors: Nodes, first: Nodes) -> Node:
    xs = _from_zero(successors, first)
    moves = (f.negation(is_value(x, node)) for node, x in enumerate(xs))
    return f.all_of(*moves, _has_cycle(xs, f.ZERO, f.number(len(xs))))


def subcircuit(_: Domains, successors: Nodes, first: Nodes) -> Node:
    xs = _from_zero(successors, first)
    moves = [f.negation(is_value(x, node)) for node, x in enumerate(xs)]
    last_member = f.maximum(f.ZERO, *map(f.scaled, range(len(xs)), moves))
    return _has_cycle(xs, last_member, f.total(*moves))


def inverse(_: Domains, forward: Nodes, backward: Nodes, first: Nodes, first_back: Nodes) -> Node:
    xs, ys = _from_zero(forward, first_back), _from_zero(backward, first)
    return f.all_of(
        f.number(int(len(xs) == len(ys))),
        *(f.member(x, ((0, len(xs) - 1),)) for x in (*xs, *ys)),
        *(
            f.equal(is_value(x, j), is_value(y, i))
            for i, x in enumerate(xs)
            for j, y in enumerate(ys)
        ),
    )


def value_precede(_: Domains, earlier: Nodes, later: Nodes, xs: Nodes) -> Node:
    parts, has_occurred = [], f.ZERO
    for x in xs:
        parts.append(f.implication(f.equal(x, later[0]), has_occurred))
        has_occurred = named(f.any_of(has_occurred, f.equal(x, earlier[0])))
    return f.all_of(*parts)


def lex_less(_: Domains, xs: Nodes, ys: Nodes) -> Node:
    return _lex(xs, ys, len(xs) < len(ys))


def lex_less_equal(_: Domains, xs: Nodes, ys: Nodes) -> Node:
    return _lex(xs, ys, len(xs) <= len(ys))


OF_NATIVE: dict[str, Callable[..., Node]] = {
    "all_different": all_different,
    "all_different_except": all_different_except,
    "cumulative": cumulative,
    "disjunctive": disjunctive,
    "table": table,
    "regular": regular,
    "circuit": circuit,
    "subcircuit": subcircuit,
    "inverse": inverse,
    "value_precede": value_precede,
    "lex_less": lex_less,
    "lex_less_equal": lex_less_equal,
}


def reifiable(name: str, *arguments: Nodes) -> Node:
    """The native global where it is required, and its definition elsewhere."""
    return f.global_(_define, _post, name, arguments)


def _define(domain: Domains, name: str, arguments: Sequence[Nodes]) -> Node:
    return OF_NATIVE[name](domain, *arguments)


def _post(_: Domains, name: str, arguments: Sequence[Nodes]) -> Node:
    return f.native(name, *arguments)


def _from_zero(xs: Nodes, first: Nodes) -> list[Node]:
    return [f.difference(x, first[0]) for x in xs]


def clamped(index: Node, size: int) -> Node:
    return f.if_then_else(f.member(index, ((0, size - 1),)), index, f.ZERO)


def _has_cycle(successors: Nodes, start: Node, length: Node) -> Node:
    """They are a permutation, whose cycle through `start` has at least this length."""
    size = len(successors)
    parts = [f.member(x, ((0, size - 1),)) for x in successors]
    targets, node = [clamped(x, size) for x in successors], start
    for steps in range(1, size):
        node = f.element(node, *targets)
        parts.append(f.implication(f.less(f.number(steps), length), f.unequal(node, start)))
    return f.all_of(*parts, *(f.unequal(x, y) for x, y in combinations(successors, 2)))


def _lex(xs: Nodes, ys: Nodes, if_tied: bool) -> Node:
    holds = f.number(int(if_tied))
    for x, y in reversed(list(zip(xs, ys, strict=False))):
        holds = f.all_of(f.at_most(x, y), f.any_of(f.less(x, y), holds))
    return holds
