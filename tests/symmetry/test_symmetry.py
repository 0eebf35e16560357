"""Symmetry breaking on problems with a planted symmetry, or with one that is slightly spoilt."""

from itertools import combinations

import pytest

from fzn_hcsp.symmetry.lex_leader import break_symmetries
from support.generators import Builder, SmallValues, search_annotation, seeded
from support.oracle import BUILTINS
from support.probing import decide_on, open_probe
from support.problem import Constraint, Problem, Var
from support.running import check_one_solution, check_optimum, solve

EAGER = {"is_final": True, "free_search": True, "slice_work": 1, "restart_scale": 1}
NAMES = sorted(name for name in BUILTINS if "set" not in name or name.startswith("set_in"))


def renamed(argument, images):
    if isinstance(argument, list):
        return [renamed(item, images) for item in argument]
    return images[argument] if isinstance(argument, Var) else argument


def twins(rng):
    """Two copies of some constraints, over variables of which a few are shared."""
    builder = Builder(rng, SmallValues, space=12, reuse=0.5)
    originals = [builder.constraint(rng.choice(NAMES)) for _ in range(rng.randint(1, 2))]
    problem, images = builder.problem, {}
    for x in list(problem.variables):
        is_shared = rng.random() < 0.3 or len(images) > 3
        images[x] = (
            x if is_shared else problem.new_bool() if x.is_bool else problem.new_int(x.domain)
        )
    for c in originals:
        arguments = [renamed(argument, images) for argument in c.arguments]
        if rng.random() < 0.4:
            spoil(rng, arguments)
        problem.constraints += [c, Constraint(c.name, tuple(arguments), c.annotations)]
    for x, y in images.items():
        if x is not y and not x.is_bool and rng.random() < 0.7:
            problem.add("int_ne", x, y)
    return problem


def spoil(rng, arguments):
    """Reorders them, which for some constraints changes nothing."""
    arrays = [a for a in arguments if isinstance(a, list) and len(a) > 1]
    scalars = [k for k, a in enumerate(arguments) if isinstance(a, Var)]
    pairs = [
        (j, k) for j, k in combinations(scalars, 2) if arguments[j].is_bool == arguments[k].is_bool
    ]
    if arrays and rng.random() < 0.7:
        rng.choice(arrays).reverse()
    elif pairs:
        j, k = rng.choice(pairs)
        arguments[j], arguments[k] = arguments[k], arguments[j]


def colouring(rng):
    """Values that are alike, unless a domain, a constant or an order tells some of them apart."""
    problem = Problem()
    xs = [problem.new_int(rng.choice([range(4)] * 6 + [[0, 1, 3], [1, 2, 3, 4]])) for _ in range(5)]
    for _ in range(rng.randint(2, 7)):
        x, y, z = rng.sample(xs, 3)
        name, *arguments = rng.choice(
            [("int_ne", x, y)] * 4
            + [("int_lin_ne", [1, -1], [x, y], rng.choice((0, 0, 0, 1)))]
            + [("fzn_all_different_int", [x, y, rng.choice((z, z, 2))])] * 2
            + [("int_eq", x, y), ("int_ne", x, rng.randint(0, 3)), ("int_le", x, rng.choice(xs))]
        )
        problem.add(name, *arguments)
    if rng.random() < 0.5:
        tests = [problem.new_bool(shown=rng.random() < 0.5) for _ in range(2)]
        for test, value in zip(tests, rng.sample(range(4), 2), strict=True):
            problem.add("int_eq_reif", xs[0], value, test)
        problem.add("bool_clause", tests, [])
    return problem


def is_kept(probe, problem, solution):
    probe.backtrack(0)
    for x in problem.variables:
        var, offset = probe.views[x.index]
        if solution[x.index] - offset not in probe.values(var):
            return False
        if probe.size(var) > 1:
            decide_on(probe, x, solution[x.index], solution[x.index])
            if not probe.propagate():
                return False
    return True


@pytest.mark.parametrize("family", [twins, colouring])
def test_the_annotations_first_solution_stays_while_others_go(family):
    thinned = 0
    for rng in seeded(family.__name__, 300):
        problem = family(rng)
        order, sign = rng.sample(problem.variables, len(problem.variables)), rng.choice((1, -1))
        choice = "indomain_min" if sign > 0 else "indomain_max"
        phases = [search_annotation([x], "input_order", choice) for x in order]
        problem.search = [f"seq_search([{', '.join(phases)}])"]
        if solutions := problem.solutions():
            solutions.sort(key=lambda solution: [sign * solution[x.index] for x in order])
            probe = open_probe(problem, extend=break_symmetries)
            assert probe.propagate() and is_kept(probe, problem, solutions[0]), problem.text
            thinned += not is_kept(probe, problem, solutions[-1])
    assert thinned > 30


@pytest.mark.parametrize("family", [twins, colouring])
def test_answers_are_right(family):
    for rng in seeded(f"{family.__name__} solved", 60):
        problem = family(rng)
        check_one_solution(problem, **EAGER)
        if integers := [x for x in problem.variables if not x.is_bool]:
            problem.goal, problem.objective = "maximize", rng.choice(integers)
            check_optimum(problem, **EAGER)


def pigeons_by_clauses(holes):
    problem = Problem()
    rows = [[problem.new_bool() for _ in range(holes)] for _ in range(holes + 1)]
    for row in rows:
        problem.add("bool_clause", row, [])
    for column in zip(*rows, strict=True):
        for pair in combinations(column, 2):
            problem.add("bool_clause", [], list(pair))
    return problem


def test_rows_and_columns_that_are_alike_are_not_tried_in_turn():
    outcome = solve(pigeons_by_clauses(14).text, **EAGER, lp="off")
    assert outcome.solutions == []
    assert outcome.statistics["symmetries"] == 14 + 13
    assert outcome.statistics["failures"] < 5000


@pytest.mark.parametrize("change", [{"all_solutions": True}, {"is_final": False}])
def test_no_symmetry_is_broken_where_the_other_solutions_matter(change):
    text = pigeons_by_clauses(5).text
    assert solve(text, **EAGER).statistics["symmetries"] > 0
    assert solve(text, **EAGER | change).statistics["symmetries"] == 0
