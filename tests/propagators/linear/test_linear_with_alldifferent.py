"""Sums over variables that an alldifferent keeps apart."""

from itertools import product

import pytest

from support.generators import LARGEST, seeded
from support.harness import check_problem
from support.probing import decide_on, model_domains, open_probe
from support.problem import Problem
from support.running import check_all_solutions, check_optimum

COMPARISONS = ("int_lin_le", "int_lin_eq", "int_lin_le_reif", "int_lin_eq_reif", "int_lin_le_imp")


def distinct_sum(domains, coefficients, limit, name="int_lin_le"):
    problem = Problem()
    xs = [problem.new_int(domain) for domain in domains]
    problem.add("fzn_all_different_int", xs, annotations=" :: value_propagation")
    problem.add(name, coefficients, xs, limit)
    return problem


def root_domains(problem, mode="on"):
    probe = open_probe(problem, linear_alldiff=mode)
    return model_domains(probe) if probe.propagate() else None


def maxima(problem, mode="on"):
    return [values[-1] for values in root_domains(problem, mode)]


def example_3_1(limit):
    ends = [(1, 10), (2, 10), (1, 10), (3, 10), (3, 15), (9, 40)]
    return distinct_sum([range(lo, hi + 1) for lo, hi in ends], [6, 8, 7, 4, 2, 1], limit)


@pytest.mark.parametrize("mode", ["on", "auto"])
def test_example_1_1(mode):
    problem = distinct_sum([range(1, 10)] * 3, [1, 1, 1], 6, "int_lin_eq")
    assert maxima(problem, mode) == [3, 3, 3]
    assert maxima(problem, "off") == [4, 4, 4]


def test_example_3_1_has_the_bounds_of_the_paper():
    assert maxima(example_3_1(85)) == [5, 4, 4, 6, 9, 18]
    assert maxima(example_3_1(85), "off") == [5, 5, 5, 10, 15, 38]


def test_example_3_1_has_the_minimum_76():
    assert root_domains(example_3_1(76)) is not None
    assert root_domains(example_3_1(75)) is None


def test_negative_coefficients_raise_lower_bounds():
    problem = distinct_sum([range(1, 10)] * 3, [-1, -1, -1], -24)
    assert root_domains(problem) == [[7, 8, 9]] * 3


def test_an_even_pair_does_not_split_in_halves():
    problem = distinct_sum([range(1, 10)] * 2, [1, 1], 4, "int_lin_eq")
    assert root_domains(problem) == [[1, 3]] * 2


def test_values_that_no_term_has_are_passed_over():
    assert maxima(distinct_sum([[1, 4, 5, 6, 7, 8]] * 3, [1, 1, 1], 11)) == [6, 6, 6]


def test_a_fixed_term_keeps_its_value_from_heavier_ones():
    problem = distinct_sum([range(1, 10)] * 4, [1, 10, 10, 5], 97)
    probe = open_probe(problem, linear_alldiff="on")
    assert probe.propagate()
    decide_on(probe, problem.variables[0], 2, 2)
    assert probe.propagate()
    assert [values[-1] for values in model_domains(probe)] == [2, 7, 7, 9]
    decide_on(probe, problem.variables[3], 9, 9)
    assert probe.propagate()
    assert [values[-1] for values in model_domains(probe)] == [2, 4, 4, 9]


def test_the_largest_partition_is_taken_first_and_the_rest_split_again():
    problem = Problem()
    xs = [problem.new_int(range(1, 11)) for _ in range(7)]
    for scope in (xs[2:5], xs[:4], xs[3:6]):
        problem.add("fzn_all_different_int", scope)
    problem.add("int_lin_le", [1] * 7, xs, 15)
    assert maxima(problem) == [5, 5, 5, 5, 3, 3, 2]


def test_an_impossible_sum_falsifies_its_control():
    problem = Problem()
    xs = [problem.new_int(range(1, 10)) for _ in range(3)]
    problem.add("fzn_all_different_int", xs)
    problem.add("int_lin_le_reif", [1, 2, 3], xs, 9, problem.new_bool())
    assert root_domains(problem)[-1] == [0]


def test_equal_coefficients_leave_each_upper_bound_a_support():
    checked = 0
    for rng in seeded("uniform sums", 60):
        lows = [rng.randint(0, 5) for _ in range(rng.randint(2, 4))]
        domains = [range(lo, 16) for lo in lows]
        problem = distinct_sum(domains, [1] * len(lows), sum(lows) + rng.randint(2, 7))
        probe = open_probe(problem, linear_alldiff="on")
        if not probe.propagate():
            continue
        limit = problem.constraints[1].arguments[2]
        points = product(*(range(lo, lo + 8) for lo in lows))
        solutions = [p for p in points if sum(p) <= limit and len(set(p)) == len(p)]
        assert maxima(problem) == [max(column) for column in zip(*solutions, strict=True)]
        checked += 1
    assert checked > 30


def random_item(rng, problem, x):
    """`x`, or a variable that the solver makes a shifted or mirrored view of it."""
    if rng.random() < 0.8:
        return x
    sign, offset = rng.choice((1, 1, -1)), rng.randint(-2, 2)
    view = problem.new_int(sign * value + offset for value in x.domain)
    problem.add("int_lin_eq", [1, -sign], [view, x], offset)
    return view


def random_problem(rng, base=0):
    problem = Problem()
    values = [base + value for value in range(-2, 5) if rng.random() < 0.9] or [base]
    sizes = (min(rng.choice((1, 2, 4, 5, 5, 6)), len(values)) for _ in range(rng.randint(3, 5)))
    xs = [problem.new_int(rng.sample(values, size)) for size in sizes]
    for _ in range(rng.randint(1, 2)):
        scope = rng.sample(xs, rng.randint(len(xs) - 1, len(xs)))
        items = [random_item(rng, problem, x) for x in scope]
        problem.add("fzn_all_different_int", items, annotations=" :: value_propagation")
    for _ in range(rng.randint(1, 2)):
        terms = rng.sample(xs, rng.choice((2, len(xs), len(xs))))
        weights = rng.choice(((1,), (-1,), (1, 2, 3, 7), (-1, -2, -5), (1, 1, 3, -1, -2)))
        coefficients = [rng.choice(weights) for _ in terms]
        limit = sum(a * rng.choice(x.domain) for a, x in zip(coefficients, terms, strict=True))
        name = rng.choice(COMPARISONS)
        control = [problem.new_bool()] if name.endswith(("reif", "imp")) else []
        strength = " :: domain" if rng.random() < 0.1 else ""
        problem.add(name, coefficients, terms, limit, *control, annotations=strength)
    return problem


def test_no_solution_is_lost_and_every_explanation_holds():
    checked = 0
    for rng in seeded("distinct sums", 120):
        problem = random_problem(rng)
        try:
            checked += check_problem(problem, rng, linear_alldiff="on")
        except AssertionError as error:
            error.add_note(problem.text)
            raise
    assert checked > 1500


def test_explanations_name_the_light_terms_that_are_in_the_way():
    """Such a term matters by being fixed: at a greater value, it would make the sum smaller."""
    checked = 0
    for rng in seeded("steep sums", 30):
        weights = [1, rng.randint(1, 2), rng.randint(8, 20), rng.randint(8, 20)]
        problem = distinct_sum([range(5)] * 4, weights, rng.randint(25, 60))
        checked += check_problem(problem, rng, linear_alldiff="on")
    assert checked > 500


@pytest.mark.parametrize("base", [LARGEST >> 6, -(LARGEST >> 5), LARGEST >> 4])
def test_large_values_do_not_wrap(base):
    for rng in seeded(f"large distinct sums {base}", 25):
        problem = random_problem(rng, base)
        if all(abs(c.arguments[2]) <= LARGEST for c in problem.constraints if c.arguments[2:]):
            check_all_solutions(problem, linear_alldiff="on")


@pytest.mark.parametrize("mode", ["on", "auto"])
def test_an_objective_reaches_its_optimum(mode):
    for rng in seeded("distinct objective", 20):
        problem = Problem()
        xs = [problem.new_int(range(rng.randint(0, 2), 5)) for _ in range(4)]
        problem.add("fzn_all_different_int", xs)
        problem.goal = rng.choice(("minimize", "maximize"))
        problem.objective = problem.new_int(range(-30, 60))
        weights = [rng.choice((-2, 1, 2, 3, 5)) for _ in xs]
        problem.add("int_lin_eq", [*weights, -1], [*xs, problem.objective], 0)
        check_optimum(problem, linear_alldiff=mode)
