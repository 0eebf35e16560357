"""One constraint at a time: the solver lists exactly the solutions that enumeration finds."""

import pytest

from fzn_hcsp.search.settings import LEARNING_MODES
from support.generators import add_random_search, random_settings, seeded, single_constraint
from support.oracle import BUILTINS
from support.running import check_all_solutions


@pytest.mark.parametrize("name", BUILTINS)
def test_default_search(name):
    for rng in seeded(name, 60):
        check_all_solutions(single_constraint(name, rng))


@pytest.mark.parametrize("name", BUILTINS)
def test_random_search(name):
    for rng in seeded(f"{name} searched", 60):
        problem = single_constraint(name, rng)
        add_random_search(rng, problem)
        check_all_solutions(problem, **random_settings(rng, LEARNING_MODES))
