"""Counting constraints, as sums over `x == value`: the rows that an LP would be given."""

from collections import defaultdict
from collections.abc import Sequence

from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import Domains, Nodes, is_value
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import members, of_values, size, union

MAX_VALUES_PER_ITEM = 10  # beyond this, a Boolean for each pair of items is the smaller encoding


def distinct_values(xs: Nodes) -> Node:
    return f.global_(_define_distinct_values, None, xs)


def cardinalities(
    xs: Nodes, cover: Sequence[int], limits: Sequence[tuple[Node, Node]], is_closed: bool
) -> Node:
    """Each value of the cover occurs between its two limits' times."""
    parts = [f.member(x, of_values(cover)) for x in xs if is_closed]
    for value, (least, most) in zip(cover, limits, strict=True):
        tally = f.total(*(is_value(x, value) for x in xs))
        if least is most:
            parts.append(f.equal(tally, least))
        else:
            parts += [f.at_most(least, tally), f.at_most(tally, most)]
    items = f.number(len(xs))  # the totals are redundant
    if len(set(cover)) == len(cover):
        parts.append(f.at_most(f.total(*(least for least, _ in limits)), items))
        if is_closed:
            parts.append(f.at_most(items, f.total(*(most for _, most in limits))))
    return f.all_of(*parts)


def packing(bins: Nodes, sizes: Nodes, limits: Nodes, is_exact: bool) -> Node:
    """The load of each bin is at most its limit, or exactly that. The total is redundant."""
    compare = f.equal if is_exact else f.at_most
    parts = [f.member(x, union([(0, len(limits) - 1)])) for x in bins]
    for index, limit in enumerate(limits):
        load = f.total(*map(f.product, sizes, (is_value(x, index) for x in bins)))
        parts.append(compare(load, limit))
    return f.all_of(*parts, compare(f.total(*sizes), f.total(*limits)))


def _define_distinct_values(domain: Domains, xs: Nodes) -> Node:
    domains = list(map(domain, xs))
    if size(union(ends for values in domains for ends in values)) > MAX_VALUES_PER_ITEM * len(xs):
        return f.total(*(f.all_of(*(f.unequal(x, y) for y in xs[:i])) for i, x in enumerate(xs)))
    takers = defaultdict(list)
    for x, values in zip(xs, domains, strict=True):
        for value in members(values):
            takers[value].append(is_value(x, value))
    return f.total(*(f.any_of(*ps) for ps in takers.values()))
