"""Names the part of a global constraint that cannot hold, where a simple argument shows it."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

from fzn_hcsp.explain.steps import SetAtom
from fzn_hcsp.explain.wording.names import UserNames, VariableName
from fzn_hcsp.model.builder import constant_in
from fzn_hcsp.model.value_sets import (
    EVERYTHING,
    End,
    Ranges,
    complement,
    intersection,
    members,
    of_values,
    size,
    union,
)

MOST_ITEMS = 300  # of a global; the arguments below take up to cubic time
MOST_NAMED = 8


class Quantity(NamedTuple):
    """A variable or a constant, and the values that it can take."""

    name: VariableName
    values: Ranges

    @property
    def lo(self) -> End:
        return self.values[0][0]

    @property
    def hi(self) -> End:
        return self.values[-1][1]

    def __str__(self) -> str:
        return self.name.name


Quantities = list[Quantity]


class TaskDemand(NamedTuple):
    start: Quantity
    duration: End
    demand: End


def quantity_of(x: int, names: UserNames, known: list[SetAtom]) -> Quantity:
    if (value := constant_in(x)) is not None:
        return Quantity(VariableName(str(value)), ((value, value),))
    allowed = (values for variable, values in known if variable == x)
    return Quantity(names.variables[x], reduce(intersection, allowed, EVERYTHING))


def fault_of(name: str, arguments: list[Quantities]) -> str:
    """Empty if none is found."""
    find = FINDERS.get((name, len(arguments)))
    is_usable = all(0 < len(a) <= MOST_ITEMS and all(t.values for t in a) for a in arguments)
    return next(find(*arguments), "") if find and is_usable else ""


def listing(items: Sequence[object], most: int = MOST_NAMED) -> str:
    words = list(map(str, items))
    if len(words) > most:
        return f"{', '.join(words[: most - 1])} and {len(words) - most + 1} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _too_few_values(xs: Quantities) -> Iterator[str]:
    """A variable that no matching can serve leads to a set that breaks Hall's condition."""
    names = list(map(str, xs))
    yield from (f"{name} is there twice" for name in names if names.count(name) > 1)
    tight = [x for x in xs if size(x.values) < len(xs)]
    owners: dict[int, int] = {}

    def serve(n: int, seen: set[int]) -> bool:
        seen.add(n)
        for value in sorted(members(tight[n].values), key=owners.__contains__):
            if value not in owners or owners[value] not in seen and serve(owners[value], seen):
                owners[value] = n
                return True
        return False

    for n in range(len(tight)):
        if not serve(n, seen := set[int]()):
            crowd = [tight[m] for m in sorted(seen)]
            values = union(run for x in crowd for run in x.values)
            have = f"only {size(values)} between them: {crowd[0].name.listed(values)}"
            yield f"{listing(crowd)} need {len(crowd)} different values, and have {have}"


def _too_few_nonzero(xs: Quantities) -> Iterator[str]:
    return _too_few_values([x for x in xs if not intersection(x.values, ((0, 0),))])


def _overload(
    starts: Quantities, durations: Quantities, demands: Quantities, capacity: Quantities
) -> Iterator[str]:
    tasks = [TaskDemand(s, d.lo, r.lo) for s, d, r in zip(starts, durations, demands, strict=False)]
    tasks, limit = [t for t in tasks if t.duration > 0 and t.demand > 0], capacity[0].hi
    for task in tasks:
        if task.demand > limit:
            yield f"the task at {task.start} needs {task.demand}, and the capacity is {limit}"
    for time in sorted({task.start.hi for task in tasks}):
        busy = [t for t in tasks if t.start.hi <= time < t.start.lo + t.duration]
        if sum(task.demand for task in busy) > limit:
            need = _sum_of([task.demand for task in busy])
            running = f"at time {time}, the tasks at {listing([t.start for t in busy])} must run"
            yield f"{running}, and need {need} of a capacity of {limit}"
    ends = {task.start.hi + task.duration for task in tasks}
    windows = [(a, b) for a, b in product({task.start.lo for task in tasks}, ends) if a < b]
    for first, last in sorted(windows, key=lambda window: (window[1] - window[0], window)):
        inside = [t for t in tasks if first <= t.start.lo and t.start.hi + t.duration <= last]
        work = [task.duration * task.demand for task in inside]
        if sum(work) > limit * (last - first):
            which = f"between times {first} and {last}, the tasks at"
            room = f"a capacity of {limit} gives {limit * (last - first)}"
            yield f"{which} {listing([t.start for t in inside])} need {_sum_of(work)}, and {room}"


def _overlap(starts: Quantities, durations: Quantities) -> Iterator[str]:
    one = Quantity(VariableName("1"), ((1, 1),))
    return _overload(starts, durations, [one] * len(starts), [one])


def _overfull(loads: Quantities, bins: Quantities, weights: Quantities) -> Iterator[str]:
    """Nothing rests on the numbers of the bins, whose index set is not known."""
    most, room = max(load.hi for load in loads), sum(load.hi for load in loads)
    yield from _too_heavy(most, bins, weights)
    if (total := sum(weight.lo for weight in weights)) > room:
        yield f"the items weigh {total} in all, and the {len(loads)} bins hold {room}"


def _overfull_alike(capacity: Quantities, bins: Quantities, weights: Quantities) -> Iterator[str]:
    return _too_heavy(capacity[0].hi, bins, weights)


def _too_heavy(most: End, bins: Quantities, weights: Quantities) -> Iterator[str]:
    items = list(zip(bins, weights, strict=False))
    for place, weight in items:
        if weight.lo > most:
            yield f"the item of {place} weighs {weight.lo}, and no bin holds more than {most}"
    for values in sorted({place.values for place in bins}, key=size):
        inside = [(b, w.lo) for b, w in items if not intersection(b.values, complement(values))]
        if sum(weight for _, weight in inside) > most * size(values):
            need = f"the items of {listing([b for b, _ in inside])} weigh"
            room = f"they can go only in {bins[0].name.set_of(values)}, at most {most} to a bin"
            yield f"{need} {_sum_of([weight for _, weight in inside])}, and {room}"


def _miscount(
    xs: Quantities, cover: Quantities, least: Quantities, most: Quantities
) -> Iterator[str]:
    rows = list(zip(cover, least, most, strict=False))
    for value, lo, hi in rows:
        able = [x for x in xs if intersection(x.values, value.values)]
        forced, shown = [x for x in able if size(x.values) == 1], xs[0].name.value(value.lo)
        if len(able) < lo.lo:
            yield f"{shown} is needed {lo.lo} times, and only {len(able)} can take it"
        if forced and len(forced) > hi.hi:
            yield f"{shown} is allowed {hi.hi} times, and is taken by {listing(forced)}"
    values = of_values(int(value.lo) for value in cover)
    if size(values) == len(cover) and sum(lo.lo for lo in least) > len(xs):
        yield f"the counts need {_sum_of([lo.lo for lo in least])} variables, of {len(xs)}"
    covered = [x for x in xs if not intersection(x.values, complement(values))]
    if sum(hi.hi for hi in most) < len(covered):
        yield f"the counts allow {_sum_of([hi.hi for hi in most])} variables, of {len(covered)}"


def _miscount_closed(
    xs: Quantities, cover: Quantities, least: Quantities, most: Quantities
) -> Iterator[str]:
    values = of_values(int(value.lo) for value in cover)
    narrowed = [x._replace(values=intersection(x.values, values)) for x in xs]
    yield from (f"{x} can take none of the values" for x in narrowed if not x.values)
    yield from _miscount(narrowed, cover, least, most)


def _sum_of(amounts: list[End]) -> str:
    terms = " + ".join(map(str, amounts))
    return f"{terms} = {sum(amounts)}" if 1 < len(amounts) <= MOST_NAMED else str(sum(amounts))


# By MiniZinc's name and number of arguments: the reasons why it fails, the simplest first.
FINDERS: dict[tuple[str, int], Callable[..., Iterator[str]]] = {
    ("all_different", 1): _too_few_values,
    ("alldifferent", 1): _too_few_values,
    ("circuit", 1): _too_few_values,
    ("all_different_except_0", 1): _too_few_nonzero,
    ("alldifferent_except_0", 1): _too_few_nonzero,
    ("cumulative", 4): _overload,
    ("disjunctive", 2): _overlap,
    ("disjunctive_strict", 2): _overlap,
    ("bin_packing", 3): _overfull_alike,
    ("bin_packing_capa", 3): _overfull,
    ("bin_packing_load", 3): _overfull,
    ("global_cardinality", 3): lambda xs, cover, counts: _miscount(xs, cover, counts, counts),
    ("global_cardinality", 4): _miscount,
    ("global_cardinality_low_up", 4): _miscount,
    ("global_cardinality_closed", 3): lambda xs, cover, n: _miscount_closed(xs, cover, n, n),
    ("global_cardinality_closed", 4): _miscount_closed,
    ("global_cardinality_low_up_closed", 4): _miscount_closed,
}
