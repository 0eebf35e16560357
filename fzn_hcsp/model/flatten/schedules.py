"""The constraints on tasks, which may be optional: their definitions, and how they are posted."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import inf
from typing import NamedTuple

from fzn_hcsp.model.flatten import definitions
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.definitions import Domains, Nodes, bounds
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN
from fzn_hcsp.model.flatten.nodes import Node

MAX_ORDERED_TASKS = 60  # up to this many, each pair has a Boolean for its order, at 0.1 ms each


class OptionalTask(NamedTuple):
    """If it is present, `start + size == end`."""

    start: Node
    size: Node
    end: Node
    present: Node


Tasks = Sequence[OptionalTask]
Pair = tuple[OptionalTask, OptionalTask]


def no_overlap(tasks: Tasks) -> Node:
    return f.global_(_define_no_overlap, _post_no_overlap, tasks)


def no_overlap_2d(xs: Tasks, ys: Tasks) -> Node:
    return f.global_(_define_boxes, _post_boxes, xs, ys)


def cumulative(tasks: Tasks, demands: Nodes, capacity: Node) -> Node:
    return f.global_(_define_cumulative, _post_cumulative, tasks, demands, capacity)


def alternative(task: OptionalTask, options: Tasks) -> Node:
    return f.global_(_define_alternative, _post_alternative, task, options)


def consistency(task: OptionalTask) -> Node:
    adds_up = f.equal(f.total(task.start, task.size), task.end)
    return f.all_of(_has_no_negative_size(task), _implied(task.present, adds_up))


def _implied(p: Node, comparison: Node) -> Node:
    """An implication that gives the comparison no Boolean of its own where it is required."""
    return f.global_(_define_implied, _post_implied, p, comparison)


def _define_implied(_: Domains, p: Node, comparison: Node) -> Node:
    return f.implication(p, comparison)


def _post_implied(_: Domains, p: Node, comparison: Node) -> Node:
    return f.enforced(p, comparison)


# One dimension


def _define_no_overlap(_: Domains, tasks: Tasks) -> Node:
    apart = (f.any_of(*_absences(a, b), *_orders(a, b)) for a, b in combinations(tasks, 2))
    return f.all_of(*map(_has_no_negative_size, tasks), *apart)


def _post_no_overlap(domain: Domains, tasks: Tasks) -> Node:
    """`_disjunctive` decides it alone. The rest is there to prune and to learn."""
    tasks = [task for task in tasks if bounds(domain, task.present)[1]]
    certain = [task for task in tasks if _is_certain(domain, task)]
    parts = [*map(_has_no_negative_size, tasks), _disjunctive(domain, tasks)]
    if len(certain) <= MAX_ORDERED_TASKS:
        parts += _ordered_pairs(domain, combinations(certain, 2))
    if len(certain) > MAX_ORDERED_TASKS or len(certain) < len(tasks):
        parts.append(_native_cumulative(domain, tasks, [f.ONE] * len(tasks), f.ONE))
    if len(certain) < len(tasks):
        parts.append(_fits_its_span(domain, tasks))
    return f.all_of(*parts)


def _disjunctive(domain: Domains, tasks: Tasks) -> Node:
    """An absent task has no size, and starts with the earliest, where it is inside no other."""
    origin = min((bounds(domain, task.start)[0] for task in tasks), default=0)
    earliest = f.minimum(*(t.start for t in tasks)) if origin == -inf else f.number(int(origin))
    return f.native(
        "disjunctive",
        [f.if_then_else(task.present, task.start, earliest) for task in tasks],
        [f.product(task.present, task.size) for task in tasks],
    )


def _fits_its_span(domain: Domains, tasks: Tasks) -> Node:
    """Redundant: it limits the work of the tasks before any of them is placed."""
    work = (f.product(task.present, _least_size(domain, task)) for task in tasks)
    ends = [task.end for task in tasks]
    span = f.difference(f.maximum(*ends, tasks[0].start), f.minimum(*(t.start for t in tasks)))
    return f.at_most(f.total(*work), span)


def _ordered_pairs(domain: Domains, pairs: Iterator[Pair]) -> Iterator[Node]:
    """A Boolean for each order, to branch and learn on. For optional tasks that does not pay."""
    for a, b in pairs:
        if _may_meet(domain, a, b):
            is_first = f.variable(BOOLEAN)
            yield from map(f.enforced, (is_first, f.negation(is_first)), _orders(a, b))


# Two dimensions


def _boxes(xs: Tasks, ys: Tasks) -> list[Pair]:
    """A box is present if both of its sides are."""
    presences = (f.all_of(x.present, y.present) for x, y in zip(xs, ys, strict=True))
    return [
        (x._replace(present=present), y._replace(present=present))
        for x, y, present in zip(xs, ys, presences, strict=True)
    ]


def _define_boxes(_: Domains, xs: Tasks, ys: Tasks) -> Node:
    boxes = _boxes(xs, ys)
    apart = (
        f.any_of(*_absences(x, u), *_orders(x, u), *_orders(y, v))
        for (x, y), (u, v) in combinations(boxes, 2)
    )
    return f.all_of(*(_has_no_negative_size(side) for box in boxes for side in box), *apart)


def _post_boxes(domain: Domains, xs: Tasks, ys: Tasks) -> Node:
    boxes = _boxes(xs, ys)
    parts = [_has_no_negative_size(side) for box in boxes for side in box]
    for (x, y), (u, v) in combinations(boxes, 2):
        if _may_meet(domain, x, u) and _may_meet(domain, y, v):
            sides = [f.variable(BOOLEAN) for _ in range(4)]
            parts += map(f.enforced, sides, _orders(x, u) + _orders(y, v))
            parts.append(f.any_of(*sides, *_absences(x, u)))
    if len(boxes) > 2:
        xs, ys = zip(*boxes, strict=True)
        parts += [_projection(domain, xs, ys), _projection(domain, ys, xs)]
    return f.all_of(*parts)


def _projection(domain: Domains, along: Tasks, across: Tasks) -> Node:
    """Redundant: the boxes that a line crosses fit between the outermost edges."""
    first = f.minimum(*(side.start for side in across))
    last = f.maximum(across[0].start, *(side.end for side in across))
    widths = [side.size for side in across]
    return _native_cumulative(domain, along, widths, f.difference(last, first))


# Resources


def _define_cumulative(domain: Domains, tasks: Tasks, demands: Nodes, capacity: Node) -> Node:
    return definitions.cumulative(domain, *_cumulative_arguments(domain, tasks, demands, capacity))


def _post_cumulative(domain: Domains, tasks: Tasks, demands: Nodes, capacity: Node) -> Node:
    """Two tasks that cannot run together are also ordered."""
    most = bounds(domain, capacity)[1]
    needs = ((t, bounds(domain, demand)[0]) for t, demand in zip(tasks, demands, strict=True))
    busy = [
        (task, need)
        for task, need in needs
        if need > 0 and bounds(domain, task.size)[0] > 0 and _is_certain(domain, task)
    ]
    pairs = combinations(busy if len(busy) <= MAX_ORDERED_TASKS else (), 2)
    rivals = ((a, b) for (a, need), (b, other_need) in pairs if need + other_need > most)
    native = _native_cumulative(domain, tasks, demands, capacity)
    return f.all_of(native, *_ordered_pairs(domain, rivals))


def _native_cumulative(domain: Domains, tasks: Tasks, demands: Nodes, capacity: Node) -> Node:
    return f.native("cumulative", *_cumulative_arguments(domain, tasks, demands, capacity))


def _cumulative_arguments(
    domain: Domains, tasks: Tasks, demands: Nodes, capacity: Node
) -> list[list[Node]]:
    """An absent task demands nothing, and its size may be negative."""
    return [
        [task.start for task in tasks],
        [t.size if bounds(domain, t.size)[0] >= 0 else f.product(t.present, t.size) for t in tasks],
        [f.product(task.present, demand) for task, demand in zip(tasks, demands, strict=True)],
        [capacity],
    ]


# Alternatives


def _define_alternative(_: Domains, task: OptionalTask, options: Tasks) -> Node:
    has_one = f.equal(f.total(*(option.present for option in options)), task.present)
    ties = (
        _implied(option.present, f.equal(ours, theirs))
        for option in options
        for ours, theirs in zip(task[:3], option[:3], strict=True)
    )
    return f.all_of(has_one, *ties)


def _post_alternative(domain: Domains, task: OptionalTask, options: Tasks) -> Node:
    """Fixed sizes bound the task's own before an option is chosen."""
    parts = [_define_alternative(domain, task, options)]
    if all(len(set(bounds(domain, option.size))) == 1 for option in options):
        size = f.total(*(f.product(option.present, option.size) for option in options))
        parts.append(f.enforced(task.present, f.equal(task.size, size)))
    return f.all_of(*parts)


# Tasks


def _orders(a: OptionalTask, b: OptionalTask) -> list[Node]:
    return [f.at_most(a.end, b.start), f.at_most(b.end, a.start)]


def _has_no_negative_size(task: OptionalTask) -> Node:
    return f.implication(task.present, f.at_most(f.ZERO, task.size))


def _absences(*tasks: OptionalTask) -> list[Node]:
    return [f.negation(task.present) for task in tasks]


def _is_certain(domain: Domains, task: OptionalTask) -> bool:
    return bounds(domain, task.present)[0] == 1


def _least_size(domain: Domains, task: OptionalTask) -> Node:
    return f.number(int(max(bounds(domain, task.size)[0], 0)))


def _may_meet(domain: Domains, a: OptionalTask, b: OptionalTask) -> bool:
    return all(bounds(domain, s.end)[1] > bounds(domain, t.start)[0] for s, t in ((a, b), (b, a)))
