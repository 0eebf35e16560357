"""Values near ±2^60, wide domains and unbounded variables. Nothing may wrap around."""

import contextlib

import pytest

from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.settings import LEARNING_MODES
from support.generators import (
    LARGEST,
    HugeValues,
    add_objective,
    add_random_search,
    mixed_problem,
    random_settings,
    seeded,
    single_constraint,
)
from support.oracle import BUILTINS
from support.problem import Problem
from support.running import check_all_solutions, check_optimum, solution_rows, solve

NUMERIC = [name for name, builtin in BUILTINS.items() if set(builtin.signature) & set("iIkK")]
WIDE = range(-LARGEST, LARGEST + 1)


@contextlib.contextmanager
def sums_may_be_refused(problem):
    """The solver may turn down a linear constraint as too large, if it names that line."""
    try:
        yield
    except InputError as error:
        if not error.line or "_lin_" not in problem.text.splitlines()[error.line - 1]:
            raise


@pytest.mark.parametrize("name", NUMERIC)
def test_each_builtin(name):
    answered = 0
    generators = list(seeded(f"huge {name}", 60))
    for rng in generators:
        problem = single_constraint(name, rng, HugeValues)
        add_random_search(rng, problem)
        with sums_may_be_refused(problem):
            check_all_solutions(problem, **random_settings(rng, LEARNING_MODES))
            answered += 1
    assert answered > len(generators) / 3


@pytest.mark.parametrize("check", [check_all_solutions, check_optimum])
def test_mixed_models(check):
    for rng in seeded(f"huge {check.__name__}", 200):
        problem = mixed_problem(rng, HugeValues)
        add_random_search(rng, problem)
        if check is check_optimum:
            add_objective(rng, problem)
        with sums_may_be_refused(problem):
            check(problem, **random_settings(rng, LEARNING_MODES))


@pytest.mark.parametrize(
    ("name", "x", "y", "results"),
    [
        ("int_plus", LARGEST, -LARGEST, [0]),
        ("int_plus", LARGEST, LARGEST, []),
        ("int_times", 2**30, -(2**30), [-LARGEST]),
        ("int_times", 2**32, 2**32, []),  # wraps to 0
        ("int_times", LARGEST, LARGEST, []),
        ("int_div", -LARGEST, -1, [LARGEST]),
        ("int_div", 1 - LARGEST, 2, [1 - 2**59]),
        ("int_mod", -LARGEST, 7, [-1]),
        ("int_pow", 2, 60, [LARGEST]),
        ("int_pow", 2, 64, []),  # wraps to 0
        ("int_pow", -3, 37, [-(3**37)]),
        ("int_pow", -1, LARGEST, [1]),
    ],
)
def test_a_result_with_the_widest_domain(name, x, y, results):
    problem = Problem()
    problem.add(name, problem.new_int([x]), problem.new_int([y]), problem.new_int(WIDE))
    assert solution_rows(problem) == [(x, y, z) for z in results]


def test_holes_in_the_widest_domain():
    problem = Problem()
    x = problem.new_int(WIDE)
    for value in (-LARGEST, 1 - LARGEST, 3 - LARGEST, 0, LARGEST):
        problem.add("int_ne", x, value)
    problem.search = ["int_search([x0], input_order, indomain_min, complete)"]
    assert solution_rows(problem, limit=2) == [(2 - LARGEST,), (4 - LARGEST,)]


def test_splitting_the_widest_domain_finds_the_square_roots():
    problem = Problem()
    x = problem.new_int(WIDE)
    problem.add("int_times", x, x, 999_999_937**2)
    problem.search = ["int_search([x0], input_order, indomain_split, complete)"]
    assert solution_rows(problem) == [(-999_999_937,), (999_999_937,)]


def test_sparse_domains_meet_in_their_common_values():
    problem = Problem()
    x, y = (problem.new_int(list(range(0, 10**15, step * 10**12))) for step in (6, 10))
    problem.add("int_eq", x, y)
    assert sorted(solution_rows(problem)) == [(v, v) for v in range(0, 10**15, 30 * 10**12)]


def test_unbounded_variables_take_large_values():
    outcome = solve("""
        var int: x :: output_var;
        var int: y :: output_var;
        constraint int_le(1000000000000, x);
        constraint int_lin_eq([1000, -1], [x, y], 7);
        solve minimize y;
    """)
    assert outcome.solutions[-1] == {"x": 10**12, "y": 10**15 - 7}


def test_a_refutation_that_rests_on_the_assumed_range_says_so():
    outcome = solve(f"var int: x; constraint int_times({2**40}, {2**40}, x); solve satisfy;")
    assert (outcome.solutions, outcome.assumed_bounds) == ([], True)


def test_bounded_models_assume_nothing():
    assert not solve(f"var {-LARGEST}..{LARGEST}: x; solve satisfy;").assumed_bounds


def test_a_remainder_by_a_sparse_divisor_does_not_creep():
    text = f"""var {{-2, {2**60 - 2}}}: y :: output_var;
        constraint int_mod({1 - 2**60}, y, {2 - 2**31}); solve satisfy;"""
    assert solve(text).solutions == []


def test_listing_a_wide_domain_keeps_the_path_short():
    outcome = solve("var 1..5000: x :: output_var; solve satisfy;", all_solutions=True)
    assert len(outcome.solutions) == 5000
    assert outcome.statistics["peakDepth"] == 1


@pytest.mark.parametrize(
    "constraints",
    [
        "int_plus(y, 1, x); constraint int_abs(x, y)",
        "int_eq(x, y); constraint fzn_all_different_int([x, y, z])",
    ],
)
def test_aliases_in_a_wide_domain_are_not_refuted_value_by_value(constraints):
    variables = "".join(f"var 0..{10**9}: {name};" for name in "xyz")
    outcome = solve(f"{variables} constraint {constraints}; solve satisfy;")
    assert outcome.solutions == []
    assert outcome.statistics["propagations"] < 10**4
