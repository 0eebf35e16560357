"""Tours and routes over arcs. The nodes are the ends of the arcs, which may be parallel."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fzn_hcsp.model.flatten import definitions
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import Domains, is_value
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import of_values


class OptionalArc(NamedTuple):
    tail: int
    head: int
    taken: Node


Arcs = Sequence[OptionalArc]


def tour(arcs: Arcs) -> Node:
    return f.global_(_define_tour, _post_tour, *_renumbered(arcs, []))


def routes(arcs: Arcs, limit: int) -> Node:
    """At most `limit` of them, from node 0."""
    return f.global_(_define_routes, _post_routes, *_renumbered(arcs, [0]), limit)


def _renumbered(arcs: Arcs, first: list[int]) -> tuple[Arcs, int]:
    """With nodes that count from 0, and how many there are."""
    names = dict.fromkeys([*first, *sorted(end for arc in arcs for end in arc[:2])])
    numbers = {name: number for number, name in enumerate(names)}
    return [OptionalArc(numbers[tail], numbers[head], taken) for tail, head, taken in arcs], len(
        names
    )


def _define_tour(domain: Domains, arcs: Arcs, size: int) -> Node:
    is_tour = definitions.subcircuit(domain, _heads(arcs, size), [f.ZERO])
    return f.all_of(*_degrees(arcs, range(size)), is_tour)


def _post_tour(_: Domains, arcs: Arcs, size: int) -> Node:
    successors = _successors(arcs, size, [0])
    name = "subcircuit" if any(arc.tail == arc.head for arc in arcs) else "circuit"
    cycle = f.native(name, successors, [f.ZERO])
    return f.all_of(*_degrees(arcs, range(size)), *_ties(arcs, successors, [0]), cycle)


def _define_routes(_: Domains, arcs: Arcs, size: int, limit: int) -> Node:
    """From each node, the walk along the arcs is at the depot after `size` steps, if it moves."""
    heads = [f.ZERO, *(definitions.clamped(x, size) for x in _heads(arcs, size)[1:])]
    places = heads
    for _doubling in range(size.bit_length()):  # twice as many steps each time
        places = [f.element(place, *places) for place in places]
    arrivals = (f.any_of(is_value(places[n], 0), is_value(heads[n], n)) for n in range(1, size))
    return f.all_of(*_degrees(arcs, range(1, size)), _has_few_routes(arcs, limit), *arrivals)


def _post_routes(_: Domains, arcs: Arcs, size: int, limit: int) -> Node:
    """One tour through copies of the depot, so that its subtour cuts apply.

    A copy starts a route or stays off the tour. The tour is empty if it lacks the first.
    """
    firsts = _by_ends(arc for arc in arcs if arc.tail == 0)
    onward = [arc for arc in arcs if arc.tail != 0]
    depots = [0, *range(size, size + min(limit, len(firsts)) - 1)]
    starts = [f.variable(of_values([depot, *(head for _, head in firsts)])) for depot in depots]
    successors = [starts[0], *_successors(onward, size, depots)[1:], *starts[1:]]
    is_empty = is_value(starts[0], 0)
    return f.all_of(
        *_degrees(arcs, range(1, size)),
        _has_few_routes(arcs, limit),
        *_ties(onward, successors, depots),
        *(
            f.equal(taken, f.total(*(is_value(start, head) for start in starts)))
            for (_, head), taken in firsts.items()
        ),
        *(f.implication(is_empty, is_value(x, place)) for place, x in enumerate(successors)),
        f.native("subcircuit", successors, [f.ZERO]),
    )


def _has_few_routes(arcs: Arcs, limit: int) -> Node:
    return f.at_most(f.total(*(arc.taken for arc in arcs if arc.tail == 0)), f.number(limit))


def _degrees(arcs: Arcs, places: range) -> Iterator[Node]:
    """Just one arc leaves each of the places, and just one enters it."""
    leaving, entering = defaultdict(list), defaultdict(list)
    for tail, head, taken in arcs:
        leaving[tail].append(taken)
        entering[head].append(taken)
    for place in places:
        yield is_value(f.total(*leaving[place]), 1)
        yield is_value(f.total(*entering[place]), 1)


def _heads(arcs: Arcs, size: int) -> list[Node]:
    """Of each node from which just one arc is taken, where that leads."""
    terms: list[list[Node]] = [[] for _ in range(size)]
    for tail, head, taken in arcs:
        terms[tail].append(f.scaled(head, taken))
    return [f.total(*found) for found in terms]


def _successors(arcs: Arcs, size: int, depots: list[int]) -> list[Node]:
    """An arc to node 0 may lead to any of the depots. A node without arcs fails its degree."""
    heads: list[list[int]] = [[] for _ in range(size)]
    for tail, head, _ in arcs:
        heads[tail] += [head] if head else depots
    return [f.variable(of_values(found or [0])) for found in heads]


def _ties(arcs: Arcs, successors: list[Node], depots: list[int]) -> Iterator[Node]:
    for (tail, head), taken in _by_ends(arcs).items():
        places = [head] if head else depots
        yield f.equal(taken, f.total(*(is_value(successors[tail], place) for place in places)))


def _by_ends(arcs: Iterable[OptionalArc]) -> dict[tuple[int, int], Node]:
    """How many arcs are taken from each tail to each head."""
    parallel = defaultdict(list)
    for tail, head, taken in arcs:
        parallel[tail, head].append(taken)
    return {ends: f.total(*taken) for ends, taken in parallel.items()}
