"""Without free search, solutions come in exactly the order that the annotation asks for."""

from fractions import Fraction
from functools import cache

import pytest

from fzn_hcsp.model.settings import LEARNING_MODES
from support import families
from support.generators import (
    CHOICES,
    RESTARTS,
    SELECTIONS,
    mixed_problem,
    search_annotation,
    seeded,
)
from support.problem import Problem
from support.running import check_all_solutions, solution_rows, solve

# The variable with the least key is next, and the first of them on a tie.
SELECTION_KEYS = {
    "input_order": lambda values: 0,
    "first_fail": len,
    "anti_first_fail": lambda values: -len(values),
    "smallest": lambda values: values[0],
    "largest": lambda values: -values[-1],
    "most_constrained": len,
    "max_regret": lambda values: values[0] - values[1],
}


def median(values):
    return values[(len(values) - 1) // 2]


def middle(values):
    mean = Fraction(values[0] + values[-1], 2)
    return min(values, key=lambda value: abs(value - mean))


def lower_half(values):
    return [value for value in values if value <= (values[0] + values[-1]) // 2]


def first_interval(values):
    run = [value for i, value in enumerate(values) if value == values[0] + i]
    return run if run != values else lower_half(values)


# The values that the first branch keeps. The second branch keeps the others.
FIRST_BRANCHES = {
    "indomain_min": lambda values: values[:1],
    "indomain_max": lambda values: values[-1:],
    "indomain_middle": lambda values: [middle(values)],
    "indomain_median": lambda values: [median(values)],
    "indomain_split": lower_half,
    "indomain_reverse_split": lambda values: values[len(lower_half(values)) :],
    "indomain_interval": first_interval,
    "outdomain_min": lambda values: values[1:],
    "outdomain_max": lambda values: values[:-1],
    "outdomain_median": lambda values: [value for value in values if value != median(values)],
}
MONOTONE_CHOICES = {  # 1 if the values come in ascending order
    **dict.fromkeys(("indomain", "indomain_min", "indomain_split", "indomain_interval"), 1),
    **dict.fromkeys(("indomain_max", "indomain_reverse_split", "outdomain_min"), -1),
    "outdomain_max": 1,
}


def leaves(domains, key, first_branch):
    """The leaves of a binary search tree that selects a variable anew at each node."""
    unfixed = [i for i, values in enumerate(domains) if len(values) > 1]
    if not unfixed:
        yield tuple(values[0] for values in domains)
        return
    i = min(unfixed, key=lambda i: key(domains[i]))
    first = first_branch(domains[i])
    for part in (first, [value for value in domains[i] if value not in first]):
        yield from leaves([*domains[:i], part, *domains[i + 1 :]], key, first_branch)


def free_variables(*domains):
    problem = Problem()
    for domain in domains:
        problem.new_int(domain)
    return problem


@cache
def boards(queens):
    return families.queens(queens).solutions()


@pytest.mark.parametrize("choice", FIRST_BRANCHES)
@pytest.mark.parametrize("selection", SELECTION_KEYS)
def test_the_tree_over_unconstrained_variables(selection, choice):
    for rng in seeded(f"{selection} {choice}", 4):
        problem = free_variables(*(rng.sample(range(-5, 5), rng.randint(2, 5)) for _ in range(3)))
        problem.search = [search_annotation(problem.variables, selection, choice)]
        expected = list(leaves(problem.domains, SELECTION_KEYS[selection], FIRST_BRANCHES[choice]))
        assert solution_rows(problem, learning=rng.choice(LEARNING_MODES)) == expected, problem.text


@pytest.mark.parametrize("share_shown", [1, 0.6])
@pytest.mark.parametrize("learning", LEARNING_MODES)
def test_a_sequence_of_static_searches_is_lexicographic(learning, share_shown):
    for rng in seeded(f"lexicographic {learning} {share_shown}", 50):
        problem = mixed_problem(rng)
        for variable in problem.variables:
            variable.shown = rng.random() < share_shown
        order = rng.sample(problem.variables, len(problem.variables))
        steps = [(variable, rng.choice(list(MONOTONE_CHOICES))) for variable in order]
        phases = [search_annotation([x], "input_order", choice) for x, choice in steps]
        problem.search = [f"seq_search([{', '.join(phases)}])"]
        ranked = sorted(
            ([MONOTONE_CHOICES[choice] * row[x.index] for x, choice in steps], row)
            for row in problem.solutions()
        )
        expected = list(dict.fromkeys(problem.projection(row) for _, row in ranked))
        assert solution_rows(problem, learning=learning) == expected, problem.text


def test_backjumping_keeps_the_order_of_many_solutions():
    problem = families.queens(8)
    problem.search = [search_annotation(problem.variables, "input_order", "indomain_max")]
    rows = solution_rows(problem, reduce_interval=10)
    assert len(rows) == 92 and rows == sorted(set(rows), reverse=True)


@pytest.mark.parametrize("selection", ["occurrence", "most_constrained", "dom_w_deg"])
def test_the_variable_in_most_constraints_goes_first(selection):
    problem = free_variables(*[range(4)] * 4)
    *spokes, hub = problem.variables
    for spoke in spokes:
        problem.add("int_ne", spoke, hub)
    problem.search = [search_annotation(problem.variables, selection, "indomain_min")]
    assert solution_rows(problem, limit=1) == [(1, 1, 1, 0)]


@pytest.mark.parametrize("choice", CHOICES)
@pytest.mark.parametrize("selection", SELECTIONS)
def test_every_strategy_is_known_and_complete(selection, choice):
    problem = families.queens(6)
    problem.search = [search_annotation(problem.variables, selection, choice)]
    outcome = solve(problem.text, limit=len(boards(6)) + 1, all_solutions=True)
    assert sorted(map(problem.row, outcome.solutions)) == boards(6)
    assert outcome.warnings == []


@pytest.mark.parametrize("choice", [choice for choice in CHOICES if "random" in choice])
def test_random_choices_follow_the_seed(choice):
    problem = free_variables(range(30))
    problem.search = [search_annotation(problem.variables, "input_order", choice)]
    first, again, other = (solution_rows(problem, seed=seed) for seed in (1, 1, 2**64 - 1))
    assert first == again != other


def test_the_same_seed_gives_the_same_free_search():
    text = families.golomb_ruler(7).text
    assert solve(text, free_search=True, seed=7) == solve(text, free_search=True, seed=7)


@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_happen_as_annotated(restart):
    problem = families.pigeons(6, 5)
    problem.search = [search_annotation(problem.variables, "dom_w_deg", "indomain_random"), restart]
    outcome = solve(problem.text)
    assert (outcome.solutions, outcome.warnings) == ([], [])
    assert (outcome.statistics["restarts"] > 0) == (restart != "restart_none")


@pytest.mark.parametrize("learning", LEARNING_MODES)
@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_lose_and_repeat_no_solution(restart, learning):
    problem = families.queens(7)
    problem.search = [search_annotation(problem.variables, "first_fail", "indomain_min"), restart]
    assert sorted(solution_rows(problem, limit=len(boards(7)) + 1, learning=learning)) == boards(7)


@pytest.mark.parametrize(
    "annotation",
    [
        "warm_start([x0, x1], [6, 3])",
        "warm_start_array([warm_start([x1], [3]), warm_start([x0], [6])])",
        "seq_search([warm_start([x0, x1], [6, 3])])",
    ],
)
@pytest.mark.parametrize("free_search", [False, True])
def test_a_warm_start_is_tried_first(annotation, free_search):
    problem = free_variables(range(10), range(10))
    problem.search = [annotation]
    rows = solution_rows(problem, free_search=free_search)
    assert rows[0] == (6, 3)
    assert sorted(rows) == problem.solutions()


def test_an_impossible_warm_start_loses_no_solution():
    problem = families.queens(5)
    problem.search = ["warm_start([x0, x1, x2], [2, 2, 99])"]
    check_all_solutions(problem)
