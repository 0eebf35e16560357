"""The oracle and the generators are themselves worth believing."""

import pytest

from support.generators import mixed_problem, seeded, single_constraint
from support.oracle import BUILTINS


@pytest.mark.parametrize(
    ("name", "x", "y", "results"),
    [
        ("int_div", -7, 2, [-3]),
        ("int_div", 7, -2, [-3]),
        ("int_div", 0, 0, []),
        ("int_mod", -7, 2, [-1]),
        ("int_mod", 7, -2, [1]),
        ("int_mod", 4, 4, [0]),
        ("int_pow", 0, 0, [1]),
        ("int_pow", 0, -1, []),
        ("int_pow", -1, -3, [-1]),
        ("int_pow", -2, -1, [0]),
        ("int_pow", -2, 3, [-8]),
        ("int_pow", -1, 2**60 - 1, [-1]),
    ],
)
def test_arithmetic_follows_flatzinc_and_not_python(name, x, y, results):
    assert [z for z in range(-9, 10) if BUILTINS[name].holds(x, y, z)] == results


@pytest.mark.parametrize("name", BUILTINS)
def test_single_constraints_are_often_neither_trivial_nor_impossible(name):
    problems = [single_constraint(name, rng) for rng in seeded(name, 60)]
    telling = 0
    for problem in problems:
        solutions = len(problem.solutions())
        problem.constraints.clear()
        telling += 0 < solutions < len(problem.solutions())
    assert telling >= len(problems) / 6


def test_mixed_problems_are_of_both_kinds():
    satisfiable = [bool(mixed_problem(rng).solutions()) for rng in seeded("kinds", 100)]
    assert 0.6 < sum(satisfiable) / len(satisfiable) < 0.97
