"""The meanings of the globals that count, order and channel values."""

import operator
from itertools import combinations, pairwise

from mzn_cases import Array, Global


def present(xs):
    return [x for x in xs if x is not None]


def distinct(xs):
    return len(set(xs)) == len(xs)


def key(value):
    """MiniZinc orders sets as sorted lists."""
    return sorted(value) if isinstance(value, frozenset) else value


def array_of(kind, least=0):
    return lambda d: [d.at_least(least).array(getattr(d, kind))]


def occurrences(xs, value):
    return sum(value in x if isinstance(x, frozenset) else x == value for x in xs)


def is_covered(xs, cover):
    return all(x <= set(cover) if isinstance(x, frozenset) else x in cover for x in present(xs))


def cardinalities(kind, is_closed):
    def cover(d):
        return Array(d.rng.sample(range(-1, 3), d.number(1, 3)), d.offset())

    def counted(d):
        xs, values = d.array(getattr(d, kind)), cover(d)
        return [xs, values, d.array(d.int, 0, 2, n=len(values), first=values.first)]

    def bounded(d):
        xs, values = d.at_least(1).array(getattr(d, kind)), cover(d)
        like = {"n": len(values), "first": values.first}
        return [xs, values, d.array(d.number, -1, 1, **like), d.array(d.number, 0, 3, **like)]

    def within(xs, values, lows, highs):
        counts = zip(lows, (occurrences(xs, value) for value in values), highs, strict=True)
        fits = all(low <= count <= high for low, count, high in counts)
        return fits and (not is_closed or is_covered(xs, values))

    name = "global_cardinality" + "_closed" * is_closed
    yield Global(name, counted, lambda xs, values, counts: within(xs, values, counts, counts))
    yield Global(name, bounded, within)


def counting():
    for kind in ("int", "opt", "set"):
        yield Global("all_different", array_of(kind), lambda xs: distinct(present(xs)))
        yield from cardinalities(kind, is_closed=False)
        yield from cardinalities(kind, is_closed=True)
    for kind in ("int", "set"):
        yield Global("all_equal", array_of(kind), lambda xs: len(set(xs)) <= 1)
    for name in ("eq", "neq", "leq", "lt", "geq", "gt"):
        compare = getattr(operator, {"neq": "ne", "leq": "le", "geq": "ge"}.get(name, name))
        for scalar in ("int", "number"):
            yield Global(
                f"count_{name}",
                lambda d, s=scalar: [d.array(d.int), getattr(d, s)(), getattr(d, s)()],
                lambda xs, value, count, compare=compare: compare(count, xs.count(value)),
            )
    for name, compare in {"at_least": "ge", "at_most": "le", "exactly": "eq"}.items():
        yield Global(
            name,
            lambda d: [d.number(), d.at_least(1).array(d.set, 0, 1), d.subset(0, 1)],
            lambda count, xs, value, c=compare: getattr(operator, c)(xs.count(value), count),
        )


COUNTING = [
    *counting(),
    Global("all_different_except_0", array_of("int"), lambda xs: distinct([x for x in xs if x])),
    Global(
        "all_different_except",
        lambda d: [d.array(d.int), d.subset()],
        lambda xs, free: distinct([x for x in xs if x not in free]),
    ),
    Global(
        "among",
        lambda d: [d.int(), d.array(d.int), d.subset()],
        lambda count, xs, values: count == sum(x in values for x in xs),
    ),
    Global("nvalue", lambda d: [d.int(), d.array(d.int)], lambda n, xs: n == len(set(xs))),
    Global(
        "nvalue",
        lambda d: [d.int(1, 3), Array([d.int(0, 30), d.int(0, 30)])],  # far more values than items
        lambda n, xs: n == len(set(xs)),
    ),
    Global(
        "distribute",
        lambda d: [d.array(d.int, 0, 2), d.array(d.int, 0, 2), d.other(d.int)],
        lambda counts, values, xs: counts == [xs.count(value) for value in values],
    ),
    Global(
        "sliding_sum",
        lambda d: [d.number(), d.number(1, 3), d.number(1, 3), d.array(d.int)],
        lambda lo, hi, n, xs: all(lo <= sum(xs[i : i + n]) <= hi for i in range(len(xs) - n + 1)),
    ),
    Global(
        "sum_pred",
        lambda d: [
            d.int(*d.at_least(1).around(d.indices)),
            d.array(d.subset, 0, 2),
            d.array(d.number, n=3, first=0),
            d.int(),
        ],
        lambda i, sets, cs, total: i in sets.indices and total == sum(map(cs.at, sets.at(i))),
    ),
    Global(
        "sum_set",
        lambda d: [d.array(d.number), d.array(d.number), d.set(), d.int()],
        lambda vs, ws, s, total: total == sum(w for v, w in zip(vs, ws, strict=True) if v in s),
    ),
]


def precedes(earlier, later, xs):
    for x in xs:
        values = x if isinstance(x, frozenset) else {x}
        if (earlier in values) != (later in values):
            return earlier in values
    return True


def is_sequential(xs):
    seen = {0}
    for x in xs:
        values = x if isinstance(x, frozenset) else {x}
        if any(value > 0 and value - 1 not in seen for value in values):
            return False
        seen |= values
    return True


def is_chain(compare, rows):
    return all(compare(a, b) for a, b in pairwise(rows))


def columns(rows):
    return list(zip(*rows, strict=True))


def first_extreme(pick, xs):
    return xs.first + xs.index(pick(xs))


ORDERS = {
    "less": operator.lt,
    "lesseq": operator.le,
    "greater": operator.gt,
    "greatereq": operator.ge,
}


def monotone():
    kinds = {"": ("int", "bool", "set"), "strictly_": ("int", "bool", "opt")}
    for strictly, suffix in (("", "eq"), ("strictly_", "")):
        for name, order in (("increasing", "less"), ("decreasing", "greater")):
            for kind in kinds[strictly]:
                yield Global(
                    strictly + name,
                    array_of(kind, least=bool(strictly)),
                    lambda xs, c=ORDERS[order + suffix]: is_chain(c, map(key, present(xs))),
                )


def lexicographic():
    for name, compare in ORDERS.items():
        for kind in ("int", "bool", "set"):
            yield Global(
                f"lex_{name}",
                lambda d, k=kind: [d.other(getattr(d, k), least=1), d.other(getattr(d, k))],
                lambda xs, ys, c=compare: c(list(map(key, xs)), list(map(key, ys))),
            )
        for kind in ("int", "bool"):
            yield Global(
                f"lex_chain_{name}",
                lambda d, k=kind: [d.matrix(d.number(1, 2), d.number(1, 3), getattr(d, k))],
                lambda rows, c=compare: is_chain(c, columns(rows)),
            )
    for name in ("lesseq", "greatereq"):
        yield Global(
            f"lex_chain_{name}_orbitope",
            lambda d: [d.matrix(2, d.number(2, 3), d.int, 0, 1), d.number(0, 2)],
            lambda rows, kind, c=ORDERS[name]: (
                is_chain(c, columns(rows))
                and all((True, sum(row) == 1, sum(row) <= 1)[kind] for row in rows)
            ),
        )
    for name, order in (("lex2", "lesseq"), ("lex2_strict", "less"), ("strict_lex2", "less")):
        yield Global(
            name,
            lambda d: [d.matrix(d.number(1, 2), d.number(1, 3), d.int, 0, 2)],
            lambda rows, c=ORDERS[order]: is_chain(c, rows) and is_chain(c, columns(rows)),
        )


def precedences():
    for kind in ("int", "opt", "set"):
        yield Global(
            "value_precede",
            lambda d, k=kind: [*d.rng.sample(range(-1, 3), 2), *array_of(k)(d)],
            precedes,
        )
        yield Global(
            "value_precede_chain",
            lambda d, k=kind: [
                Array(d.rng.sample(range(-1, 3), d.number(1, 3)), d.offset()),
                *array_of(k)(d),
            ],
            lambda chain, xs: all(precedes(*pair, xs) for pair in pairwise(chain)),
        )
    yield Global("seq_precede_chain", lambda d: [d.array(d.int, -1, 3)], is_sequential)
    yield Global("seq_precede_chain", array_of("set"), is_sequential)


def extremes():
    for name, pick in (("max", max), ("min", min)):
        yield Global(
            f"{name}imum",
            lambda d: [d.int(), d.at_least(1).array(d.int)],
            lambda m, xs, pick=pick: m == pick(xs),
        )
        for call in (f"{name}imum_arg", f"arg_{name}({{}}) = {{}}"):
            for kind in ("int", "bool"):
                yield Global(
                    call,
                    lambda d, k=kind: [*array_of(k, 1)(d), d.int(*d.around(d.indices))],
                    lambda xs, i, pick=pick: i == first_extreme(pick, xs),
                )


ORDERING = [
    *monotone(),
    *precedences(),
    *extremes(),
    Global(
        "sort",
        lambda d: [d.array(d.int, 0, 2), d.array(d.int, 0, 2, first=d.offset())],
        lambda xs, ys: sorted(xs) == ys,
    ),
    Global(
        "arg_sort",
        lambda d: [d.at_least(1).array(d.int), d.array(d.int, *d.around(d.indices), first=1)],
        lambda xs, order: sorted(xs.indices, key=xs.at) == order,
    ),
]
LEXICOGRAPHIC = list(lexicographic())


def facing(one, other, has_equal_sizes=False):
    """Two arrays, each of indices of the other."""

    def arguments(d):
        first = d.offset()
        d.n = d.number(1, 3)
        n = d.n if has_equal_sizes and d.rng.random() < 0.8 else d.number(1, 3)
        f = d.array(getattr(d, one), *d.around(range(first, first + n)))
        return [f, d.array(getattr(d, other), *d.around(d.indices), n=n, first=first)]

    return arguments


def arcs(f):
    return {(i, j) for i, x in f.items() for j in (x if isinstance(x, frozenset) else present([x]))}


def are_inverse(f, g):
    return arcs(f) == {(i, j) for j, i in arcs(g)}


def are_inverse_in_range(f, g):
    forth = {(i, j) for i, j in f.items() if j in g.indices}
    return forth == {(i, j) for j, i in g.items() if i in f.indices}


def written(before, places, values):
    changes = dict(zip(places, values, strict=True))
    return [changes.get(index, value) for index, value in before.items()]


def writes(d):
    d.n = d.number(1, 2)
    places = d.other(d.int, *d.around(d.indices), least=1)
    values = d.array(d.int, 0, 1, n=len(places), first=places.first)
    return [d.array(d.int, 0, 1), places, values, d.array(d.int, 0, 1)]


def is_written_at_once(before, places, values, after):
    pairs = zip(places, values, strict=True)
    agree = all(place in after.indices and after.at(place) == value for place, value in pairs)
    return agree and after == written(before, places, values)


def function_and_sets(d):
    d.n = d.number(1, 3)
    return [d.array(d.int), d.set(d.first, d.first + d.n - 1), d.set()]


def is_element(index, xs, y):
    """In MiniZinc an undefined Boolean is false."""
    return xs.at(index) == y if index in xs.indices else y is False


def accesses():
    for kind in ("int", "bool", "set"):
        yield Global(
            "element",
            lambda d, k=kind: [
                d.int(*d.at_least(1).around(d.indices)),
                *array_of(k)(d),
                getattr(d, k)(),
            ],
            is_element,
        )
        yield Global(
            "member", lambda d, k=kind: [*array_of(k, 1)(d), getattr(d, k)()], operator.contains
        )


CHANNELLING = [
    *accesses(),
    Global("inverse", facing("int", "int", has_equal_sizes=True), are_inverse),
    Global("inverse", facing("opt", "opt"), are_inverse),
    Global("inverse_set", facing("set", "set"), are_inverse),
    Global("int_set_channel", facing("int", "set"), are_inverse),
    Global("inverse_in_range", facing("int", "int"), are_inverse_in_range),
    Global(
        "symmetric_all_different",
        lambda d: [d.array(d.int, *d.around(d.indices))],
        lambda xs: are_inverse(xs, xs),
    ),
    Global(
        "link_set_to_booleans",
        lambda d: [d.at_least(1).set(d.first, d.first + d.n - 1), d.array(d.bool)],
        lambda s, flags: s == {index for index, flag in flags.items() if flag},
    ),
    Global("member", lambda d: [d.set(), d.int()], operator.contains),
    Global("disjoint", lambda d: [d.set(), d.set(1, 3)], lambda s, t: not s & t),
    Global("all_disjoint", array_of("set"), lambda sets: distinct([x for s in sets for x in s])),
    Global(
        "at_most1",
        array_of("set"),
        lambda sets: all(len(s & t) <= 1 for s, t in combinations(sets, 2)),
    ),
    Global(
        "partition_set",
        lambda d: [d.at_least(1).array(d.set), d.subset(0, 2)],
        lambda sets, whole: sorted(x for s in sets for x in s) == sorted(whole),
    ),
    Global("range", function_and_sets, lambda f, s, t: t == set(map(f.at, s))),
    Global("roots", function_and_sets, lambda f, s, t: s == {i for i, x in f.items() if x in t}),
    Global(
        "write",
        lambda d: [d.array(d.int, 0, 1), d.int(*d.around(d.indices)), d.int(), d.array(d.int)],
        lambda before, place, value, after: after == written(before, [place], [value]),
    ),
    Global("writes", writes, is_written_at_once),
    Global("writes_seq", writes, lambda *arrays: arrays[3] == written(*arrays[:3])),
]
