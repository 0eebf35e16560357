"""The strategies of optimisation, and the assumptions that they rest on, against enumeration."""

import os
import shutil
from itertools import combinations, pairwise, permutations, product

import pytest

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.semantics import solution_of
from fzn_hcsp.model.settings import OPTIMISERS, Settings
from support import families
from support.commands import ROOT, run
from support.generators import seeded
from support.probing import probe_module
from support.problem import Problem, text_of
from support.running import solution_rows, solve

LIMIT = 1 << 60
MAX_POLLS = 200_000


def open_solver(problem, **settings):
    model = read_flatzinc(problem.text.encode(), pytest.fail)
    return model, FlatSolver(model, Settings(**settings))


def set_objective(problem, weights, xs, offset=0, goal="minimize"):
    ends = [sorted((w * x.domain[0], w * x.domain[-1])) for w, x in zip(weights, xs, strict=True)]
    least, most = (offset + sum(side) for side in zip(*ends, strict=True))
    problem.goal, problem.objective = goal, problem.new_int(range(least, most + 1))
    problem.add("int_lin_eq", [*weights, -1], [*xs, problem.objective], -offset)


def rows_of(problem):
    """Its solutions, with the objective computed and not enumerated."""
    *constraints, definition = problem.constraints
    weights, _, total = definition.arguments
    rows = Problem(problem.variables[:-1], constraints).solutions()
    return [(*row, sum(map(int.__mul__, weights, row)) - total) for row in rows]


def weighted_sum(rng, scale=1, offset=0):
    """A problem whose constraints pull against its objective, and its optimum."""
    problem = Problem()
    xs = [problem.new_int(rng.choice(([0, 1], [0, 1], [-1, 0, 2]))) for _ in range(11)]
    weights = [rng.choice((-1, 1)) * (scale * rng.randint(1, 9) + rng.randint(0, 1)) for _ in xs]
    sign = rng.choice((1, -1))
    planted = [rng.choice(x.domain) for x in xs]
    for _ in range(14):
        scope = rng.sample(xs, 4)
        row = [rng.randint(1, 3) * (-sign if weights[x.index] > 0 else sign) for x in scope]
        load = sum(a * planted[x.index] for a, x in zip(row, scope, strict=True))
        problem.add("int_lin_le", row, scope, load + rng.randint(0, 2))
    set_objective(problem, weights, xs, offset, "minimize" if sign > 0 else "maximize")
    return problem, (min if sign > 0 else max)(row[-1] for row in rows_of(problem))


def huge_sum(rng):
    return weighted_sum(rng, LIMIT >> 8)


def distant_sum(rng):
    return weighted_sum(rng, offset=rng.choice((-1, 1)) * (LIMIT - 300))


def schedule(rng):
    """Weighted starts on one machine, with release times. Each order has one best schedule."""
    problem = Problem()
    lengths, releases, weights = ([rng.randint(1, 6) for _ in range(6)] for _ in range(3))
    starts = [problem.new_int(range(release, 45)) for release in releases]
    for pair in combinations(range(6), 2):
        orders = [problem.new_bool(shown=False) for _ in pair]
        for (i, j), order in zip((pair, pair[::-1]), orders, strict=True):
            problem.add("int_lin_le_reif", [1, -1], [starts[i], starts[j]], -lengths[i], order)
        problem.add("bool_clause", orders, [])
    set_objective(problem, weights, starts)

    def cost(order):
        time = total = 0
        for task in order:
            time = max(time, releases[task])
            total, time = total + weights[task] * time, time + lengths[task]
        return total

    return problem, min(map(cost, permutations(range(6))))


def optimise(problem, optimum, **settings):
    """Checks every solution, and the bound at every poll. Returns the solver's statistics."""
    model, solver = open_solver(problem, **settings)
    sign, bounds, case = model.direction, [], f"{settings}\n{problem.text}"

    def poll():
        bounds.append(sign * solver.bound())
        assert len(bounds) < MAX_POLLS, case

    solver.set_poll(poll)
    costs = [sign * s.value(model.objective) for s in iter(solver.next_solution, None)]
    assert all(earlier > later for earlier, later in pairwise(costs)), case
    assert sign * costs[-1] == solver.bound() == optimum, case
    assert bounds == sorted(bounds), case
    assert bounds[-1] <= sign * optimum, case
    return solver.statistics()


@pytest.mark.parametrize("family", [weighted_sum, huge_sum, distant_sum, schedule])
def test_every_strategy_finds_the_optimum_and_only_true_bounds(family):
    runs, helped = 0, dict.fromkeys(OPTIMISERS, 0)
    for rng in seeded(family.__name__, 15):
        problem, optimum = family(rng)
        settings = {
            "slice_work": rng.choice((1, 5, 20)),
            "learning": rng.choice(("combine", "clauses")),
            "restart_scale": rng.choice((1, 100)),
            "reduce_interval": rng.choice((5, 2000)),
            "lp": "off",
        }
        work = {
            name: optimise(problem, optimum, optimise_with=name, **settings) for name in OPTIMISERS
        }
        runs += 1
        for name in OPTIMISERS:  # runs are deterministic, so only a helper can make them differ
            helped[name] += work[name] != work["steps"]
    assert min(helped[name] for name in OPTIMISERS if name != "steps") >= runs // 2, helped


def test_cores_alone_improve_on_the_second_best_cost():
    """That leaves hardening no room to spare."""
    improved = 0
    for rng in seeded("runner-up", 25):
        problem, optimum = weighted_sum(rng)
        model = read_flatzinc(problem.text.encode(), pytest.fail)
        if worse := [row for row in rows_of(problem) if row[-1] != optimum]:
            known = solution_of(list(min(worse, key=lambda row: abs(row[-1] - optimum))))
            cost = probe_module().least_cost_by_cores(model, Settings(), known)
            assert cost == model.direction * optimum, problem.text
            improved += 1
    assert improved > 15


def test_a_fixed_search_gives_each_improvement_in_its_order():
    for rng in seeded("improvements", 10):
        problem, _ = weighted_sum(rng)
        *xs, _ = problem.variables
        problem.search = [f"int_search({text_of(xs)}, input_order, indomain_min, complete)"]
        sign, expected = 1 if problem.goal == "minimize" else -1, []
        for values in rows_of(problem):
            if not expected or sign * values[-1] < sign * expected[-1][-1]:
                expected.append(values)
        assert solution_rows(problem, slice_work=1) == expected, problem.text


def test_a_model_that_fails_while_loading_gains_no_variables():
    """The objective's terms are still only literals when loading stops."""
    problem = Problem()
    x = problem.new_int(range(10))
    problem.add("int_le", x, -1)
    terms = []
    for value in range(8):
        test, term = problem.new_bool(shown=False), problem.new_int([0, 1], shown=False)
        problem.add("int_le_reif", x, value, test)
        problem.add("bool2int", test, term)
        terms.append(term)
    set_objective(problem, [1] * 8, terms)
    outcome = solve(problem.text)
    assert (outcome.solutions, outcome.statistics["variables"]) == ([], 2)


def test_assumptions_and_cores():
    refutations = smaller = 0
    for rng in seeded("assumptions", 15):
        problem, _ = weighted_sum(rng)
        rows = rows_of(problem)
        model, solver = open_solver(problem, restart_scale=1)
        operands = [output.operands[0] for output in model.outputs]
        for _ in range(12):
            conditions = []
            for x in rng.choices(problem.variables, k=rng.randint(0, 6)):
                lo, hi = sorted(rng.choices(x.domain, k=2))
                conditions.append((x.index, lo, hi, rng.random() < 0.8))
            solver.assume([(operands[index], *rest) for index, *rest in conditions])
            solution, case = solver.next_solution(), f"{conditions}\n{problem.text}"
            if solution is not None:
                assert tuple(map(solution.value, operands)) in meeting(rows, conditions), case
                continue
            core = [conditions[index] for index in solver.core()]
            assert not meeting(rows, core), case
            refutations += 1
            smaller += len(core) < len(conditions)
    assert smaller > refutations // 2 > 0


def meeting(rows, conditions):
    return [
        row
        for row in rows
        if all((lo <= row[index] <= hi) == inside for index, lo, hi, inside in conditions)
    ]


def closes_within(problem, failures, **settings):
    _, solver = open_solver(problem, **settings)

    def poll():
        if solver.failures() > failures:
            raise TimeoutError

    solver.set_poll(poll)
    try:
        list(iter(solver.next_solution, None))
    except TimeoutError:
        return None
    return solver.bound()


def test_cores_close_what_steps_cannot():
    """Covering the edges of 13 triangles. The first solution is optimal, so no other turns up."""
    problem = Problem()
    for _ in range(13):
        for pair in combinations([problem.new_int([0, 1]) for _ in range(3)], 2):
            problem.add("int_lin_le", [-1, -1], list(pair), -1)
    set_objective(problem, [1] * 39, list(problem.variables))
    settings = {"slice_work": 20_000, "learning": "clauses", "lp": "off"}
    assert closes_within(problem, 20_000, optimise_with="cores", **settings) == 26
    assert closes_within(problem, 20_000, optimise_with="steps", **settings) is None


@pytest.mark.parametrize("top", [10**6, LIMIT])
def test_objective_probing_needs_few_solutions(top):
    """The search starts at the worst solution, and stays as near the last one as it may."""
    problem = Problem()
    x, y = problem.new_int(range(top + 1)), problem.new_int(range(top + 1))
    problem.add("int_le", x, y)
    problem.goal, problem.objective = "maximize", x
    problem.search = [f"warm_start([{x.name}, {y.name}], [0, 0])"]
    outcome = solve(problem.text, limit=200, free_search=True, optimise_with="steps")
    assert (outcome.objectives[0], outcome.objectives[-1]) == (0, top)
    assert len(outcome.objectives) < 3 * top.bit_length()


def search_on(*xs):
    return f"int_search({text_of(list(xs))}, input_order, indomain_min, complete)"


def priority(selectors, searches, selection):
    return f"priority_search({text_of(selectors)}, [{', '.join(searches)}], {selection}, complete)"


def in_order_of(order):
    """All rows of bits, with the first index of `order` changing slowest."""
    return sorted(product((0, 1), repeat=len(order)), key=lambda row: [row[i] for i in order])


@pytest.mark.parametrize("learning", ["combine", "none"])
@pytest.mark.parametrize(
    ("outer", "inner", "order"),
    [
        ("input_order", "input_order", [0, 1, 2, 3, 4]),
        ("smallest", "input_order", [1, 2, 3, 4, 0]),
        ("smallest", "largest", [3, 1, 2, 4, 0]),
        ("largest", "smallest", [0, 4, 1, 2, 3]),
    ],
)
def test_nested_priorities(outer, inner, order, learning):
    problem = Problem()
    a, b, c, d, e = (problem.new_int([0, 1]) for _ in range(5))
    nested = priority([1, 2], [search_on(b, c), search_on(d)], inner)
    problem.search = [priority([9, 3, 5], [search_on(a), nested, search_on(e)], outer)]
    assert solution_rows(problem, learning=learning) == in_order_of(order)


def test_a_priority_is_read_anew_after_each_search_but_not_during_one():
    problem = Problem()
    a, b, c, d = (problem.new_int([0, 1]) for _ in range(4))
    moving = problem.new_int(range(10), shown=False)
    problem.add("int_lin_eq", [9, -1], [a, moving], 0)
    searches = [search_on(a, b), search_on(c), search_on(d)]
    problem.search = [priority([moving, moving, 5], searches, "smallest")]
    expected = in_order_of([0, 1, 2, 3])[:8] + in_order_of([0, 1, 3, 2])[8:]
    assert solution_rows(problem) == expected


@pytest.mark.parametrize("percent", [0, 70, 100])
def test_relax_and_reconstruct_helps_a_fixed_search_and_leaves_it_complete(percent):
    for rng in seeded("relax", 3):
        problem, optimum = schedule(rng)
        starts = problem.variables[:6]
        problem.search = [search_on(*starts)]
        alone = optimise(problem, optimum, slice_work=20)
        problem.search.append(f"relax_and_reconstruct({text_of(starts)}, {percent})")
        assert optimise(problem, optimum, slice_work=20) != alone


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_the_annotations_through_minizinc(tmp_path):
    def lines(solve_item):
        model = f"""array [1..3] of var 0..1: x;
            function ann: on(int: i) = int_search([x[i]], input_order, indomain_min);
            solve :: {solve_item}; output [show(x)];"""
        command = ("minizinc", "--solver", ROOT / "solver.msc", "-a", "--input-from-stdin")
        result = run(*command, input=model, env=os.environ | {"HOME": str(tmp_path)})
        assert result.stderr == ""
        return result.stdout.splitlines()[::2]

    inner = "priority_search([1, 2], [on(2), on(3)], largest, complete)"
    outer = f"priority_search([2, 1], [on(1), {inner}], smallest, complete)"
    rows = [str(list(row)) for row in in_order_of([2, 1, 0])]
    assert lines(f"{outer} satisfy") == [*rows, "=" * 10]
    relaxed = lines(f"{outer} :: relax_and_reconstruct(x, 50) maximize sum(x)")
    assert relaxed == ["[0, 0, 0]", "[1, 0, 0]", "[1, 1, 0]", "[1, 1, 1]", "=" * 10]


def test_upward_search_raises_a_bound_that_branch_and_bound_leaves():
    """The objective is no sum, so there are no cores."""
    problem = families.golomb_ruler(8)

    def highest_early_bound(optimiser):
        _, solver = open_solver(problem, optimise_with=optimiser, slice_work=100, lp="off")
        bounds = []
        solver.set_poll(lambda: bounds.append(solver.bound()))
        assert len(list(iter(solver.next_solution, None))) > 0 and solver.bound() == 34
        assert bounds == sorted(bounds)
        return bounds[len(bounds) // 2]

    assert highest_early_bound("steps") < highest_early_bound("cores") <= 34
