"""The meanings of the globals that schedule and pack."""

from itertools import combinations, product

from mzn_cases import Array, Global


def starts(d, kind):
    """At times one is far off, which changes how MiniZinc's own library decomposes."""
    xs = d.at_least(1).array(getattr(d, kind), 0, 2)
    if d.rng.random() < 0.4:
        xs[0].domain.append(6000)
    return xs


def fits(begins, durations, demands, capacity):
    tasks = [task for task in zip(begins, durations, demands, strict=True) if task[0] is not None]
    times = {s + step for s, d, _ in tasks for step in range(d)}
    return all(sum(r for s, d, r in tasks if s <= time < s + d) <= capacity for time in times)


def are_apart(corners, sizes, is_strict):
    boxes = [box for box in zip(corners, sizes, strict=True) if is_strict or 0 not in box[1]]
    return all(
        any(p + u <= q or q + v <= p for p, u, q, v in zip(*a, *b, strict=True))
        for a, b in combinations(boxes, 2)
    )


def take_turns(begins, durations, is_strict):
    tasks = [(s, d) for s, d in zip(begins, durations, strict=True) if s is not None]
    apart = are_apart([[s] for s, _ in tasks], [[d] for _, d in tasks], is_strict)
    return apart and all(d >= 0 for d in durations)


def spans(begin, duration, begins, durations):
    tasks = [(s, s + d) for s, d in zip(begins, durations, strict=True) if s is not None]
    if not tasks:
        return begin is None and duration == 0
    return begin == min(s for s, _ in tasks) and begin + duration == max(end for _, end in tasks)


def spanning(d):
    d.n = d.number(1, 2)
    return [d.opt(), d.int(0, 2), d.array(d.opt), d.array(d.int, 0, 2)]


def pairs(xs, ys):
    return list(zip(xs, ys, strict=True))


def boxes(d):
    shape = {"first": d.first, "first_column": d.offset()}
    count, dimensions = d.number(1, 3), d.number(1, 3)
    return [d.matrix(count, dimensions, d.int, 0, 2, **shape) for _ in range(2)]


def overlaps():
    for kind in ("int", "opt"):
        for demand in ("int", "number"):
            yield Global(
                "cumulative",
                lambda d, k=kind, r=demand: [
                    starts(d, k),
                    d.array(d.int, 0, 2),
                    d.array(getattr(d, r), 0, 2),
                    d.int(0, d.number(1, 3)),
                ],
                fits,
            )
        for name, is_strict in (("disjunctive", False), ("disjunctive_strict", True)):
            yield Global(
                name,
                lambda d, k=kind: [starts(d, k), d.array(d.int, d.number(-1, 1), 2)],
                lambda s, d, is_strict=is_strict: take_turns(s, d, is_strict),
            )
    for name, is_strict in (("diffn", True), ("diffn_nonstrict", False)):
        yield Global(
            name,
            lambda d: [d.array(d.int, 0, 2) for _ in range(4)],
            lambda x, y, w, h, strict=is_strict: are_apart(pairs(x, y), pairs(w, h), strict),
        )
        yield Global(f"{name}_k", boxes, lambda x, w, strict=is_strict: are_apart(x, w, strict))


def shapes(d):
    """Three rectangles make two shapes, for two objects."""
    sizes = d.matrix(3, 2, d.number, 1, 2, first=1, first_column=1)
    offsets = d.matrix(3, 2, d.number, 0, 1, first=1, first_column=1)
    parts = Array([frozenset({1}), frozenset({2, 3})])
    places = d.matrix(2, 2, d.int, 0, 2, first=d.first, first_column=1)
    return [2, sizes, offsets, parts, places, d.array(d.int, 1, 2, n=2)]


def framed_shapes(d):
    return [*shapes(d), d.array(d.int, 0, 1, n=2, first=1), d.array(d.int, 3, 4, n=2, first=1)]


def cells(_, sizes, offsets, parts, places, kinds):
    """For each object, the unit squares that it covers."""
    return [
        {
            (x + offsets.at(part)[0] + i, y + offsets.at(part)[1] + j)
            for part in parts.at(kind)
            for i, j in product(*map(range, sizes.at(part)))
        }
        for (x, y), kind in zip(places, kinds, strict=True)
    ]


def is_placed(*arguments):
    return set.isdisjoint(*cells(*arguments))


def margins(*arguments):
    *placement, lows, highs = arguments
    axes = zip(zip(*set.union(*cells(*placement)), strict=True), lows, highs, strict=True)
    return [gap for axis, low, high in axes for gap in (min(axis) - low, high - 1 - max(axis))]


def load(place, bins, weights):
    return sum(w for b, w in zip(bins, weights, strict=True) if b == place)


def items_in(d, amounts):
    bins = d.at_least(1).array(d.int, *d.around(amounts.indices))
    return [amounts, bins, d.array(d.number, 0, 2)]


def dot(xs, ys):
    return sum(x * y for x, y in zip(xs, ys, strict=True))


RESOURCES = [
    *overlaps(),
    Global("span", spanning, spans),
    Global(
        "alternative",
        spanning,
        lambda s, d, ss, ds: len(ss) - ss.count(None) <= 1 and spans(s, d, ss, ds),
    ),
    Global("geost", shapes, is_placed),
    Global("geost_bb", framed_shapes, lambda *a: is_placed(*a[:6]) and min(margins(*a)) >= 0),
    Global(
        "geost_smallest_bb", framed_shapes, lambda *a: is_placed(*a[:6]) and not any(margins(*a))
    ),
    Global(
        "bin_packing",
        lambda d: [d.number(0, 3), d.at_least(1).array(d.int), d.array(d.number, 0, 2)],
        lambda room, bins, weights: all(load(b, bins, weights) <= room for b in bins),
    ),
    Global(
        "bin_packing_capa",
        lambda d: items_in(d, d.other(d.number, 0, 3, least=1)),
        lambda rooms, bins, weights: all(
            b in rooms.indices and load(b, bins, weights) <= rooms.at(b) for b in bins
        ),
    ),
    Global(
        "bin_packing_load",
        lambda d: items_in(d, d.other(d.int, 0, 3, least=1)),
        lambda loads, bins, weights: (
            set(bins) <= set(loads.indices)
            and loads == [load(b, bins, weights) for b in loads.indices]
        ),
    ),
    Global(
        "knapsack",
        lambda d: [
            d.at_least(1).array(d.number, 0, 2),
            d.array(d.number, 0, 2),
            d.array(d.int),
            d.int(0, 3),
            d.int(0, 3),
        ],
        lambda ws, ps, xs, w, p: min(xs) >= 0 and (w, p) == (dot(ws, xs), dot(ps, xs)),
    ),
]
