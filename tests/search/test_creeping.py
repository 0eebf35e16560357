"""Damping, condensing and flipping lose no solution, and keep an annotation's order."""

from collections import Counter

import numpy as np
import pytest

from fzn_hcsp.model.settings import LEARNING_MODES
from support import families
from support.generators import (
    add_random_search,
    mixed_problem,
    random_settings,
    search_annotation,
    seeded,
)
from support.problem import Problem
from support.running import solution_rows, solve

WIDTH = 1500


def creeping_problem(rng):
    """Points near two curves that run close together. Returns the solutions too, in order."""
    problem = Problem()
    k, x, y = (problem.new_int(range(1, end)) for end in (4, WIDTH, WIDTH))
    ks, xs, ys = np.ogrid[1:4, 1:WIDTH, 1:WIDTH]
    first, second = (problem.new_int(range(4 * WIDTH**2), shown=False) for _ in range(2))
    (a, b), slope = (rng.randrange(WIDTH // 4, WIDTH) for _ in range(2)), rng.randint(1, 3)
    problem.add("int_times", x, x, first)
    problem.add("int_times", y, rng.choice((x, y)), second)
    seconds = ys * (xs if problem.constraints[-1].arguments[1] is x else ys)
    weights = [rng.choice((0, 1, 1)), rng.choice((-2, -1, 1)), rng.randint(-3, 3), slope]
    total = weights[0] * xs * xs + weights[1] * seconds + weights[2] * ys + slope * ks
    target = int(total[0, a - 1, b - 1])
    problem.add("int_lin_eq", weights, [first, second, y, k], target)
    holds = total == target
    for hole in rng.sample(range(1, WIDTH), 5):
        step = rng.randint(1, 3)
        problem.add("int_lin_ne", [1, step], [x, k], hole)
        holds &= xs + step * ks != hole
    return problem, [k, x, y], [tuple(point) for point in (np.argwhere(holds) + 1).tolist()]


def eager_settings(rng):
    return random_settings(rng, LEARNING_MODES) | {"creep_rounds": 0, "slice_work": 100_000}


def test_creeping_that_is_cut_short_loses_no_solution():
    counts = Counter()
    for rng in seeded("creeping", 40):
        problem, _, expected = creeping_problem(rng)
        settings = eager_settings(rng)
        outcome = solve(problem.text, len(expected) + 1, all_solutions=True, **settings)
        assert sorted(map(problem.row, outcome.solutions)) == expected, (settings, problem.text)
        counts.update(name for name, count in outcome.statistics.items() if count)
    assert counts["dampings"] >= 10 and counts["condensations"] >= 10


def test_creeping_that_is_cut_short_keeps_the_order_and_the_optimum():
    for rng in seeded("creeping in order", 25):
        problem, unknowns, expected = creeping_problem(rng)
        settings = eager_settings(rng) | {"free_search": False}
        choice = rng.choice(("indomain_min", "indomain_split"))
        problem.search = [search_annotation(unknowns, "input_order", choice)]
        assert solution_rows(problem, **settings) == expected, (settings, problem.text)
        problem.goal, problem.objective = "maximize", unknowns[2]
        records = [y for n, (*_, y) in enumerate(expected) if all(p[2] < y for p in expected[:n])]
        found = solve(problem.text, **settings).objectives
        assert found == records if settings["shows_improvements"] else found[-1:] == records[-1:]


def test_condensing_any_level_loses_no_solution():
    condensed = 0
    for rng in seeded("condensing", 400):
        problem = mixed_problem(rng)
        add_random_search(rng, problem)
        settings = random_settings(rng, LEARNING_MODES) | {"max_level_size": 0}
        outcome = solve(problem.text, all_solutions=True, **settings)
        assert sorted(map(problem.row, outcome.solutions)) == problem.shown_solutions()
        condensed += outcome.statistics["condensations"] > 0
    assert condensed > 40


@pytest.mark.parametrize("learning", ["combine", "clauses"])
def test_a_fixed_search_that_stops_learning_finds_the_same(learning):
    unlearned = 0
    for rng in seeded("switching", 30):
        problem = families.planted_comparisons(rng, size=8, clauses=40)[0]
        numbers = [x for x in problem.variables if not x.is_bool]
        bits = [x for x in problem.variables if x.is_bool]
        problem.search = [
            search_annotation(xs, "input_order", "indomain_min") for xs in (numbers, bits)
        ]
        problem.goal, problem.objective = "maximize", numbers[rng.randrange(3)]
        expected = solve(problem.text, learning="none")
        settings = {"learning": learning, "learning_stretch": rng.randint(1, 3)}
        found = solve(problem.text, max_level_size=rng.choice((0, 1000)), **settings)
        assert found.solutions == expected.solutions
        probed = solve(problem.text, shows_improvements=False, **settings)
        assert probed.objectives[-1] == expected.objectives[-1]
        unlearned += found.statistics["failures"] > found.statistics["nogoods"] + 2
    assert unlearned >= 5
