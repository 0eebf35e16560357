"""The meanings of the globals on graphs, tables, automata and decision diagrams."""

import re
from itertools import pairwise, permutations

from mzn_cases import Array, Global
from mzn_resources import dot


def is_tour(successors, members):
    if not members:
        return True
    walk = [members[0]]
    while walk[-1] in members and len(walk) <= len(members):
        walk.append(successors.at(walk[-1]))
    return len(members) > 1 and walk[0] == walk[-1] and sorted(walk[1:]) == members


def successors_of(kind):
    return lambda d: [d.at_least(kind == "opt").array(getattr(d, kind), *d.around(d.indices))]


class Subgraph:
    def __init__(self, tails, heads, ns, es, is_directed):
        self.nodes = {node for node, is_in in ns.items() if is_in}
        self.edges = [(a, b) for a, b, is_in in zip(tails, heads, es, strict=True) if is_in]
        self.arcs = set(self.edges) | {(b, a) for a, b in self.edges if not is_directed}

    def is_closed(self):
        return all(set(edge) <= self.nodes for edge in self.edges)

    def is_reached_from(self, root):
        found = {root}
        for _ in self.nodes:
            found |= {b for a, b in self.arcs if a in found}
        return self.is_closed() and found == self.nodes

    def is_connected(self):
        return any(map(self.is_reached_from, self.nodes))

    def is_tree_from(self, root):
        return self.is_reached_from(root) and len(self.edges) == len(self.nodes) - 1

    def is_tree(self):
        return any(map(self.is_tree_from, self.nodes))

    def is_path(self, source, target):
        return self.is_tree_from(source) and any(
            (walk[0], walk[-1]) == (source, target) and set(pairwise(walk)) <= self.arcs
            for walk in permutations(self.nodes)
        )

    def is_acyclic(self):
        """As in MiniZinc's own library, only the head of an edge has to be selected."""
        ends = {node for edge in self.edges for node in edge}
        orders = permutations(ends)
        is_sorted = any(all(o.index(a) < o.index(b) for a, b in self.edges) for o in orders)
        return is_sorted and all(b in self.nodes for _, b in self.edges)


def on_graph(name, test, ends=0, *, is_sized=False, is_weighted=False, has_nodes=True):
    """The arguments are [N, E,] from, to, [w,] the ends, [ns,] es[, K]."""
    is_directed = name.removeprefix("bounded_").startswith("d")

    def arguments(d):
        nodes, edges = d.number(1, 4), d.number(1, 4)
        first, d.first, d.n = (1, 1, edges) if is_sized else (d.offset(), d.first, edges)
        indices = range(first, first + nodes)
        return [
            *[nodes, edges] * is_sized,
            *(d.array(d.rng.choice, indices) for _ in range(2)),
            *(d.array(d.number) for _ in range(is_weighted)),
            *(d.int(*d.around(indices)) for _ in range(ends)),
            *(d.array(d.bool, n=nodes, first=first) for _ in range(has_nodes)),
            d.array(d.bool),
            *(d.int() for _ in range(is_weighted)),
        ]

    def meaning(*values):
        tails, heads, *rest = values[2 * is_sized :]
        if is_weighted and rest.pop() != dot(rest.pop(0), rest[-1]):
            return False
        ns = rest[-2] if has_nodes else Array([True] * values[0])
        return test(Subgraph(tails, heads, ns, rest[-1], is_directed), *rest[:ends])

    return Global(name, arguments, meaning)


def graphs():
    for is_sized in (False, True):
        yield on_graph("subgraph", Subgraph.is_closed, is_sized=is_sized)
        for d in ("", "d"):
            yield on_graph(f"{d}reachable", Subgraph.is_reached_from, 1, is_sized=is_sized)
            yield on_graph(f"{d}tree", Subgraph.is_tree_from, 1, is_sized=is_sized)
            yield on_graph(f"{d}path", Subgraph.is_path, 2, is_sized=is_sized)
            yield on_graph(
                f"bounded_{d}path", Subgraph.is_path, 2, is_sized=is_sized, is_weighted=True
            )
    yield on_graph("connected", Subgraph.is_connected)
    yield on_graph("dconnected", Subgraph.is_connected)
    yield on_graph("dag", Subgraph.is_acyclic)
    weighted = {"is_sized": True, "is_weighted": True}
    yield on_graph("steiner", Subgraph.is_tree, **weighted)
    yield on_graph("dsteiner", Subgraph.is_tree_from, 1, **weighted)
    yield on_graph("weighted_spanning_tree", Subgraph.is_tree, has_nodes=False, **weighted)
    yield on_graph(
        "d_weighted_spanning_tree", Subgraph.is_tree_from, 1, has_nodes=False, **weighted
    )


def network(d):
    balance = d.other(d.number, -1, 1, least=1)
    balance[0] -= sum(balance)
    ends = d.matrix(
        d.at_least(1).n, 2, d.rng.choice, balance.indices, first=d.first, first_column=1
    )
    return [ends, balance, d.array(d.number), d.array(d.int), d.int()]


def is_balanced(ends, balance, flows):
    return balance == [dot([(a == n) - (b == n) for a, b in ends], flows) for n in balance.indices]


GRAPHS = [
    *graphs(),
    Global("circuit", successors_of("int"), lambda xs: is_tour(xs, list(xs.indices))),
    Global(
        "circuit",
        successors_of("opt"),
        lambda xs: is_tour(xs, [i for i, x in xs.items() if x is not None]),
    ),
    Global(
        "subcircuit",
        successors_of("int"),
        lambda xs: is_tour(xs, [i for i, x in xs.items() if x != i]),
    ),
    Global("network_flow({0}, {1}, {3})", network, lambda a, b, _, f, __: is_balanced(a, b, f)),
    Global(
        "network_flow_cost",
        network,
        lambda a, b, weights, f, cost: is_balanced(a, b, f) and cost == dot(weights, f),
    ),
]


def table_of(kind, cells):
    def arguments(d):
        d.n = d.rng.choice((1, 2, 3, 3 if kind == "opt" else 6))
        rows = d.matrix(d.number(1, 6), d.n, d.rng.choice, cells, first_column=d.first)
        return [d.array(getattr(d, kind)), rows]

    return arguments


def matches_a_row(xs, rows):
    return any(all(None in p or p[0] == p[1] for p in zip(xs, row, strict=True)) for row in rows)


def automaton(target, has_alphabet=False, has_costs=False):
    def arguments(d):
        states, symbols, first = d.number(1, 3), d.number(1, 3), d.offset() if has_alphabet else 1
        alphabet, shape = range(first, first + symbols), {"first": 1, "first_column": first}
        moves = d.matrix(
            states, symbols, getattr(d, target), int(target == "subset"), states, **shape
        )
        word = d.array(d.int, *d.around(alphabet))
        costs = [d.matrix(states, symbols, d.number, **shape), d.int(-2, 3)] if has_costs else []
        start, finals = d.number(1, states), d.subset(1, states)
        return [word, states, alphabet if has_alphabet else symbols, moves, start, finals, *costs]

    return arguments


def accepts(word, _, alphabet, moves, start, finals, costs=None, total=0):
    alphabet = range(1, alphabet + 1) if isinstance(alphabet, int) else alphabet
    runs = {(start, 0)}
    for letter in word:
        if letter not in alphabet:
            return False
        column, before, runs = alphabet.index(letter), runs, set()
        for state, paid in before:
            cell, cost = moves.at(state)[column], costs.at(state)[column] if costs else 0
            runs |= {
                (to, paid + cost) for to in (cell if isinstance(cell, frozenset) else [cell]) if to
            }
    return any((state, total) in runs for state in finals)


def diagram(is_deterministic, has_costs=False):
    def arguments(d):
        layers = [[1], *([2 * k, 2 * k + 1] for k in range(1, d.at_least(1).n)), [0]]
        levels = [k + 1 for k, layer in enumerate(layers[:-1]) for _ in layer]
        edges = []
        for node, level in enumerate(levels, 1):
            one, other = d.subset(0, 2), d.subset(0, 2)
            for label in (one, other - one if is_deterministic else other):
                edges.append((node, label, d.number(), d.rng.choice(layers[level])))
        tails, labels, costs, heads = map(Array, zip(*edges, strict=True))
        graph = [d.array(d.int), len(levels), Array(levels), len(edges), tails, labels]
        return [*graph, costs, heads, d.int(-2, 3)] if has_costs else [*graph, heads]

    return arguments


def has_path(word, _, __, ___, tails, labels, *rest):
    costs, heads, total = rest if len(rest) > 1 else ([0] * len(tails), rest[0], 0)
    edges = list(zip(tails, labels, costs, heads, strict=True))
    runs = {(1, 0)}
    for x in word:
        runs = {(b, paid + c) for at, paid in runs for a, ls, c, b in edges if a == at and x in ls}
    return (0, total) in runs


LANGUAGES = [
    Global("table", table_of("int", range(-1, 3)), matches_a_row),
    Global("table", table_of("bool", (False, True)), matches_a_row),
    Global("table", table_of("opt", (None, 0, 1, 2)), matches_a_row),
    Global("regular", automaton("number"), accepts),
    Global("regular", automaton("number", has_alphabet=True), accepts),
    Global("regular_nfa", automaton("subset"), accepts),
    Global("regular_nfa", automaton("subset", has_alphabet=True), accepts),
    Global("cost_regular", automaton("number", has_costs=True), accepts),
    Global(
        'regular({}, "1* (2 | 3 1)+")',
        lambda d: [d.at_least(1).array(d.int, 1, 3)],
        lambda word: re.fullmatch("1*(2|31)+", "".join(map(str, word))),
    ),
    Global("mdd", diagram(is_deterministic=True), has_path),
    Global("mdd_nondet", diagram(is_deterministic=False), has_path),
    Global("cost_mdd", diagram(is_deterministic=True, has_costs=True), has_path),
]
