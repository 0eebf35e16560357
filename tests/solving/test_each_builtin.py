"""One constraint at a time: the solver lists exactly the solutions that enumeration finds."""

import pytest

from fzn_hcsp.model.settings import LEARNING_MODES
from support.generators import add_random_search, random_settings, seeded, single_constraint
from support.oracle import BUILTINS
from support.running import check_all_solutions, solve


@pytest.mark.parametrize("name", BUILTINS)
def test_default_search(name):
    for rng in seeded(name, 30):
        check_all_solutions(single_constraint(name, rng))


@pytest.mark.parametrize("name", BUILTINS)
def test_random_search(name):
    for rng in seeded(f"{name} searched", 60):
        problem = single_constraint(name, rng)
        add_random_search(rng, problem)
        check_all_solutions(problem, **random_settings(rng, LEARNING_MODES))


def test_alldifferent_compares_a_constant_with_a_variable_that_the_root_fixes_later():
    text = """var 1..3: x; var 1..3: y; constraint fzn_all_different_int([2, x, y]);
        constraint int_eq(x, 2); solve satisfy;"""
    assert solve(text).solutions == []
