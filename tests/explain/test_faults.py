"""What is said of a failing global. By enumeration, nothing is said of one that can hold."""

from itertools import product

import pytest

from fzn_hcsp.explain.wording.faults import Quantity, fault_of
from fzn_hcsp.explain.wording.names import VariableName
from fzn_hcsp.model.value_sets import members, of_values
from support.generators import seeded


def variables(*domains):
    return [Quantity(VariableName(f"x{n}"), of_values(d)) for n, d in enumerate(domains, 1)]


def constants(*values):
    return [Quantity(VariableName(str(value)), ((value, value),)) for value in values]


def is_within_capacity(xs, durations, demands, capacity):
    tasks = list(zip(xs, durations, demands, strict=True))
    return all(sum(r for s, d, r in tasks if s <= t < s + d) <= capacity[0] for t in range(9))


def load(xs, weights, place):
    return sum(weight for x, weight in zip(xs, weights, strict=True) if x == place)


def is_counted(xs, cover, least, most):
    return all(lo <= xs.count(v) <= hi for v, lo, hi in zip(cover, least, most, strict=True))


# The arguments, as the variables or a number of constants, and the meaning.
GLOBALS = {
    "all_different": (["xs"], lambda xs: len(set(xs)) == 4),
    "alldifferent_except_0": (["xs"], lambda xs: all(xs.count(x) == 1 for x in xs if x)),
    "cumulative": (["xs", 4, 4, 1], is_within_capacity),
    "disjunctive": (["xs", 4], lambda xs, ds: is_within_capacity(xs, ds, [1] * 4, [1])),
    "bin_packing": ([1, "xs", 4], lambda c, xs, ws: all(load(xs, ws, b) <= c[0] for b in xs)),
    "bin_packing_capa": ([4, "xs", 4], lambda c, xs, ws: all(load(xs, ws, b) <= c[b] for b in xs)),
    "global_cardinality_low_up": (["xs", 2, 2, 2], is_counted),
    "global_cardinality_low_up_closed": (
        ["xs", 2, 2, 2],
        lambda xs, cover, *ends: set(xs) <= set(cover) and is_counted(xs, cover, *ends),
    ),
}


@pytest.mark.parametrize("name", GLOBALS)
def test_a_fault_is_named_only_where_there_is_no_solution(name):
    shape, holds = GLOBALS[name]
    named = 0
    for rng in seeded(f"faults of {name}", 150):
        xs = variables(*(rng.sample(range(4), rng.randint(1, 3)) for _ in range(4)))
        data = [None if size == "xs" else rng.choices(range(4), k=size) for size in shape]
        fault = fault_of(name, [xs if values is None else constants(*values) for values in data])
        points = product(*(members(x.values) for x in xs))
        can_hold = any(holds(*(values or point for values in data)) for point in points)
        assert not (fault and can_hold), fault
        assert fault or can_hold or name != "all_different"
        named += bool(fault)
    assert named


def test_the_part_at_fault_is_named():
    crowded = variables([1, 3], [1, 2, 3, 4], [3, 1], [1, 3])
    assert fault_of("all_different", [crowded]) == (
        "x1, x3 and x4 need 3 different values, and have only 2 between them: 1, 3"
    )
    starts, durations = variables(range(2), range(9), range(3)), constants(3, 1, 4)
    assert fault_of("cumulative", [starts, durations, constants(2, 1, 3), constants(4)]) == (
        "at time 2, the tasks at x1 and x3 must run, and need 2 + 3 = 5 of a capacity of 4"
    )
    assert fault_of("disjunctive", [variables(*[range(4)] * 3), constants(2, 2, 2)]) == (
        "between times 0 and 5, the tasks at x1, x2 and x3 need 2 + 2 + 2 = 6, "
        "and a capacity of 1 gives 5"
    )
