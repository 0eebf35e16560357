"""Every row of the relaxation, and every cut on the way, holds in every solution."""

import pytest
from lp_harness import relaxed_or_none

from support.generators import (
    HugeValues,
    SmallValues,
    add_objective,
    mixed_problem,
    seeded,
    single_constraint,
)
from support.oracle import BUILTINS
from support.problem import Problem

# Alone, these are absorbed by presolve or the root's bounds, or else have no linear relaxation.
MAY_LACK_ROWS = """int_eq bool_eq bool_lt bool_ne bool_not bool2int set_in bool_and/2 bool_xor/2
    array_bool_and/1 int_ne int_lin_ne bool_lin_ne int_ne_imp int_lin_ne_imp bool_lin_ne_imp
    array_bool_xor array_bool_xor_reif array_bool_xor_imp int_pow int_pow_fixed hcsp_cumulative
    hcsp_disjunctive hcsp_regular hcsp_value_precede hcsp_lex_lesseq hcsp_lex_less""".split()


def count_checked_rows(problem, rng):
    if all(variable.is_bool for variable in problem.variables):  # or the LP may eliminate them
        bits = list(problem.variables)
        problem.add("bool_lin_eq", [1] * len(bits), bits, problem.new_int(range(len(bits) + 1)))
    if rng.random() < 0.5:
        add_objective(rng, problem)
    relaxed = relaxed_or_none(problem, strengthens=rng.random() < 0.5)
    if relaxed is None:
        return 0
    relaxed.check_rows()
    relaxed.settle()
    relaxed.check_root()
    return len(relaxed.checked) if relaxed.points else 0


@pytest.mark.parametrize("name", BUILTINS)
def test_each_constraint(name):
    rows = 0
    for numbers, count in ((SmallValues, 60), (HugeValues, 30)):
        for rng in seeded(f"rows {name} {numbers.__name__}", count):
            rows += count_checked_rows(single_constraint(name, rng, numbers), rng)
    assert rows > 0 or name in MAY_LACK_ROWS


@pytest.mark.parametrize("numbers", [SmallValues, HugeValues])
def test_mixed_models(numbers):
    generators = seeded(f"mixed rows {numbers.__name__}", 400)
    assert sum(count_checked_rows(mixed_problem(rng, numbers), rng) for rng in generators) > 100


@pytest.mark.parametrize("name", ["int_div", "int_mod", "int_times"])
def test_arithmetic_on_natural_numbers(name):
    """A division has rows only there, and a square has more. Random arguments seldom do."""
    rows = 0
    for rng in seeded(f"natural {name}", 40):
        problem, least = Problem(), rng.randint(1, 3)
        x = problem.new_int(range(rng.randint(0, 3), rng.randint(5, 20)))
        y = x if rng.random() < 0.3 else problem.new_int(range(least, least + rng.randint(1, 3)))
        problem.add(name, x, y, problem.new_int(range(60)))
        rows += count_checked_rows(problem, rng)
    assert rows > 0
