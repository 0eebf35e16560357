"""Mixed constraints under random annotations and settings, against enumeration."""

import pytest

from fzn_hcsp.model.settings import LEARNING_MODES
from support.generators import (
    add_objective,
    add_random_search,
    hide_some,
    mixed_problem,
    random_settings,
    seeded,
)
from support.running import check_all_solutions, check_one_solution, check_optimum

pytestmark = pytest.mark.parametrize("batch", range(4))


def cases(label):
    for rng in seeded(label, 120):
        problem = mixed_problem(rng)
        add_random_search(rng, problem)
        yield rng, problem, random_settings(rng, LEARNING_MODES)


def test_one_solution(batch):
    for rng, problem, settings in cases(f"one {batch}"):
        hide_some(rng, problem)
        check_one_solution(problem, **settings)


def test_all_solutions(batch):
    for _, problem, settings in cases(f"all {batch}"):
        check_all_solutions(problem, **settings)


def test_hidden_variables_repeat_no_solution(batch):
    for rng, problem, settings in cases(f"hidden {batch}"):
        hide_some(rng, problem)
        check_all_solutions(problem, **settings)


def test_optimum(batch):
    for rng, problem, settings in cases(f"optimum {batch}"):
        hide_some(rng, problem)
        add_objective(rng, problem)
        check_optimum(problem, **settings)
