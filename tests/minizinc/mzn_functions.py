"""The meanings of the globals that are written as functions."""

from mzn_cases import Array, Global
from mzn_values import array_of, first_extreme, function_and_sets, present


def counted(d):
    cover = Array(d.rng.sample(range(-1, 3), 2), d.offset())
    return [d.at_least(1).array(d.int), cover, d.array(d.int, 0, 2, n=2, first=cover.first)]


def counts_of(xs, values, counts):
    return counts == [xs.count(value) for value in values]


def optional_extremes():
    for name, pick in (("max", max), ("min", min)):
        yield Global(
            f"arg_{name}_weak({{}}) default 9 = {{}}",
            lambda d: [*array_of("opt", 1)(d), d.int(*d.around(d.indices))],
            lambda xs, i, pick=pick: (
                present(xs) and i == first_extreme(lambda items: pick(present(items)), xs)
            ),
        )


FUNCTIONS = [
    *optional_extremes(),
    Global(
        "count({}, {}) >= {}",
        lambda d: [d.at_least(1).array(d.int), d.int(), d.int()],
        lambda xs, value, least: xs.count(value) >= least,
    ),
    Global(
        "among({}, {}) = {}",
        lambda d: [d.at_least(1).array(d.int), d.subset(), d.int()],
        lambda xs, values, count: count == sum(x in values for x in xs),
    ),
    Global("global_cardinality({}, {}) = {}", counted, counts_of),
    Global("distribute({1}, {0}) = {2}", counted, counts_of),
    Global(
        "array1d(sort({})) = {}",
        lambda d: [d.at_least(1).array(d.int), d.array(d.int, first=1)],
        lambda xs, ys: sorted(xs) == ys,
    ),
    Global(
        "arg_sort({}) = {}",
        lambda d: [d.at_least(1).array(d.int), d.array(d.int, *d.around(d.indices), first=1)],
        lambda xs, order: sorted(xs.indices, key=xs.at) == order,
    ),
    Global("range({}, {}) = {}", function_and_sets, lambda f, s, t: t == set(map(f.at, s))),
    Global(
        "roots({0}, {2}) = {1}",
        function_and_sets,
        lambda f, s, t: s == {i for i, x in f.items() if x in t},
    ),
]
