"""Intervals, which may be optional, and the constraints on them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fzn_hcsp.api.arguments import described, leaves
from fzn_hcsp.api.constraints.global_constraints import check_lengths, equally_long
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
from fzn_hcsp.api.functions import Operands
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten import schedules
from fzn_hcsp.model.flatten.schedules import OptionalTask

Intervals = Iterable[Any]  # of intervals, or of further collections of them


@dataclass(frozen=True, eq=False, repr=False)
class IntervalVar:
    """The time from `start` up to, but not including, `end`. `Model.interval_var` makes one."""

    start: Expression
    size: Expression
    end: Expression
    present: BoolExpression
    _label: Expression  # stands for all four in a constraint's text

    def __repr__(self) -> str:
        return repr(self._label)


def new_interval(
    start: IntegerLike,
    size: IntegerLike,
    end: IntegerLike | None = None,
    present: Condition = True,
    name: str | None = None,
) -> IntervalVar:
    """It may be used only together with its `consistency`."""
    first, length, p = expression(start), expression(size), condition(present)
    last = first + length if end is None else expression(end)
    form = "interval({}, {})" if present is True else "interval({0}, {1}, present={3})"
    if name is not None:
        form = str(name).replace("{", "{{").replace("}", "}}")
    label = derive(Expression, f.ZERO, form, first, length, last, p)
    return IntervalVar(first, length, last, p, label)


def consistency(interval: IntervalVar) -> BoolExpression:
    """If it is present, its size is not negative and leads from its start to its end."""
    node = schedules.consistency(_task(interval))
    return derive(BoolExpression, node, "start + size == end in {}", interval._label)


def no_overlap(intervals: Intervals) -> BoolExpression:
    """Of any two present intervals, one ends no later than the other starts."""
    tasks, labels = _tasks(intervals)
    return derive(BoolExpression, schedules.no_overlap(tasks), "no_overlap({})", labels)


def no_overlap_2d(x_intervals: Intervals, y_intervals: Intervals) -> BoolExpression:
    """Any two boxes are apart along x or along y. A box is present if both of its sides are."""
    (xs, x_labels), (ys, y_labels) = _tasks(x_intervals), _tasks(y_intervals)
    check_lengths(x_intervals=xs, y_intervals=ys)
    node = schedules.no_overlap_2d(xs, ys)
    return derive(BoolExpression, node, "no_overlap_2d({}, {})", x_labels, y_labels)


def alternative(interval: IntervalVar, options: Intervals) -> BoolExpression:
    """If the interval is present, just one option is, at the same time. Otherwise none is."""
    task, (tasks, labels) = _task(interval), _tasks(options)
    node = schedules.alternative(task, tasks)
    return derive(BoolExpression, node, "alternative({}, {})", interval._label, labels)


def disjunctive(starts: Operands, durations: Operands) -> BoolExpression:
    """Of any two tasks, one ends no later than the other starts."""
    parts = equally_long(starts=starts, durations=durations)
    node = schedules.no_overlap(_certain_tasks(*parts))
    return derive(BoolExpression, node, "disjunctive({}, {})", *parts)


def cumulative(
    starts: Operands, durations: Operands, demands: Operands, capacity: IntegerLike
) -> BoolExpression:
    """At no time do the running tasks demand more than the capacity.

    `cumulative_intervals` takes intervals, which may be optional.
    """
    xs, sizes, needs = equally_long(starts=starts, durations=durations, demands=demands)
    limit = expression(capacity)
    node = schedules.cumulative(_certain_tasks(xs, sizes), nodes(needs), limit._node)
    return derive(BoolExpression, node, "cumulative({}, {}, {}, {})", xs, sizes, needs, limit)


def cumulative_intervals(
    intervals: Intervals, demands: Operands, capacity: IntegerLike
) -> BoolExpression:
    """At no time do the intervals that are present and running demand more than the capacity."""
    (tasks, labels), needs, limit = _tasks(intervals), expressions(demands), expression(capacity)
    check_lengths(intervals=tasks, demands=needs)
    node = schedules.cumulative(tasks, nodes(needs), limit._node)
    return derive(BoolExpression, node, "cumulative_intervals({}, {}, {})", labels, needs, limit)


def _certain_tasks(starts: list[Expression], sizes: list[Expression]) -> list[OptionalTask]:
    pairs = zip(nodes(starts), nodes(sizes), strict=True)
    return [OptionalTask(start, size, f.total(start, size), f.ONE) for start, size in pairs]


def _task(interval: object) -> OptionalTask:
    if not isinstance(interval, IntervalVar):
        raise TypeError(f"expected an interval from Model.interval_var, not {described(interval)}")
    return OptionalTask(*nodes((interval.start, interval.size, interval.end, interval.present)))


def _tasks(intervals: Intervals) -> tuple[list[OptionalTask], list[Expression]]:
    found = list(leaves(intervals))
    return list(map(_task, found)), [interval._label for interval in found]
