"""The meanings of the globals, and the overloads, that MiniZinc 2.10 has and 2.6.4 lacks."""

import operator

from mzn_cases import Array, Global
from mzn_graphs import accepts, automaton
from mzn_resources import load
from mzn_values import array_of, distinct, is_chain, key, present


def counts():
    """The count is on the left of the comparison."""
    for name, compare in {"eq": "eq", "neq": "ne", "leq": "le", "gt": "gt"}.items():
        for kind, sought in (("bool", "bool"), ("set", "set"), ("opt", "int")):
            yield Global(
                f"count_{name}",
                lambda d, k=kind, s=sought: [*array_of(k, 1)(d), getattr(d, s)(), d.int()],
                lambda xs, value, n, c=compare: getattr(operator, c)(n, xs.count(value)),
            )


def orders():
    for name, kind, compare in (
        ("increasing", "opt", operator.le),
        ("decreasing", "opt", operator.ge),
        ("strictly_increasing", "set", operator.lt),
        ("strictly_decreasing", "set", operator.gt),
    ):
        yield Global(
            name, array_of(kind, 1), lambda xs, c=compare: is_chain(c, map(key, present(xs)))
        )


def searches():
    """MiniZinc takes `arg_val` itself for total, so it cannot be negated."""
    for kind in ("int", "bool", "opt"):
        yield Global(
            "arg_val_weak({}, {}) default 9 = {}",
            lambda d, k=kind: [*array_of(k, 1)(d), getattr(d, k)(), d.int(*d.around(d.indices))],
            lambda xs, x, i: x in xs and i == xs.first + xs.index(x),
        )


def machines(kind):
    def arguments(d):
        bounds = d.array(d.int, 0, 2, n=d.number(1, 2), first=d.offset())
        starts, chosen = d.at_least(1).array(getattr(d, kind), 0, 2), bounds.indices
        tasks = [d.array(d.int, 0, 2), d.array(d.int), d.array(d.int, chosen[0], chosen[-1])]
        return [starts, *tasks, bounds]

    return arguments


def keeps_bounds(compare, starts, durations, demands, chosen, bounds):
    loads = {}
    for start, duration, demand, machine in zip(starts, durations, demands, chosen, strict=True):
        for time in () if start is None else range(start, start + duration):
            loads[machine, time] = loads.get((machine, time), 0) + demand
    return all(compare(total, bounds.at(machine)) for (machine, _), total in loads.items())


def cumulatives():
    for kind in ("int", "opt"):
        for side, compare in (("upper", operator.le), ("lower", operator.ge)):
            yield Global(
                f"cumulatives({{}}, {{}}, {{}}, {{}}, {side}_bound: {{}})",
                machines(kind),
                lambda *arguments, c=compare: keeps_bounds(c, *arguments),
            )


def optional_items(d, amounts):
    return [
        amounts,
        d.at_least(1).array(d.opt, *d.around(amounts.indices)),
        d.array(d.number, 0, 2),
    ]


def is_packed(compare, amounts, bins, weights):
    is_known = set(present(bins)) <= set(amounts.indices)
    return is_known and all(compare(load(b, bins, weights), room) for b, room in amounts.items())


def is_least_square(rows):
    images = [[tuple(row) for row in rows]]
    for _ in range(4):
        images.append(list(zip(*images[-1], strict=True)))
        images.append(images[-1][::-1])
    return images[0] == min(images)


def rotations(d):
    shifts = [[1 + (i + k) % 3 for i in range(3)] for k in range(3)]
    return [d.array(d.int, n=3, first=1), Array(shifts, 1, 1)]


NEWER = [
    *counts(),
    *orders(),
    *searches(),
    *cumulatives(),
    Global(
        "all_different({}, except: {})",
        lambda d: [d.array(d.int), d.subset()],
        lambda xs, free: distinct([x for x in xs if x not in free]),
    ),
    Global(
        "nvalue",
        lambda d: [d.int(), *array_of("opt", 1)(d)],
        lambda n, xs: n == len(set(present(xs))),
    ),
    Global(
        "sliding_among",
        lambda d: [d.number(0, 1), d.number(1, 2), d.number(1, 3), d.array(d.int), d.subset()],
        lambda lo, hi, n, xs, values: all(
            lo <= sum(x in values for x in xs[i : i + n]) <= hi for i in range(len(xs) - n + 1)
        ),
    ),
    Global(
        "bin_packing",
        lambda d: [d.number(0, 3), *array_of("opt", 1)(d), d.array(d.number, 0, 2)],
        lambda room, bins, weights: all(load(b, bins, weights) <= room for b in present(bins)),
    ),
    Global(
        "bin_packing_capa",
        lambda d: optional_items(d, d.other(d.number, 0, 3, least=1)),
        lambda *arguments: is_packed(operator.le, *arguments),
    ),
    Global(
        "bin_packing_load",
        lambda d: optional_items(d, d.other(d.int, 0, 3, least=1)),
        lambda *arguments: is_packed(operator.eq, *arguments),
    ),
    Global("var_sqr_sym", lambda d: [d.matrix(2, 2, d.int, 0, 2)], is_least_square),
    Global("var_perm_sym", rotations, lambda xs, _: all(xs <= xs[k:] + xs[:k] for k in (1, 2))),
    Global(
        "regular({0}, array2d(1..{1}, {2}, [if q > 0 then q else <> endif | q in {3}]), {4}, {5})",
        automaton("number", has_alphabet=True),
        accepts,
    ),
    Global("regular_nfa({0}, {3}, {4}, {5})", automaton("subset", has_alphabet=True), accepts),
]
