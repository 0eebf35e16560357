"""Runs the solver inside the test's process, and holds its answers against enumeration."""

from dataclasses import dataclass
from itertools import islice, pairwise

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.settings import Settings
from support.transcript import parse_output


@dataclass
class Outcome:
    solutions: list[dict]  # each output's value by name, in the order found
    objectives: list[int]
    statistics: dict[str, int]
    warnings: list[str]
    assumed_bounds: bool


def solve(text, limit=None, **settings):
    """Search to the end, or to the first solution of a satisfaction problem as `fzn-hcsp` would."""
    warnings = []
    try:
        model = read_flatzinc(text.encode(), warnings.append)
        if not model.direction and not settings.get("all_solutions"):
            limit = 1
        solver = FlatSolver(model, Settings(**settings))
        found = list(islice(iter(solver.next_solution, None), limit))
    except Exception as error:
        error.add_note(f"{settings}\n{text[:4000]}")
        raise
    output = b"".join(render_solution(model, solution) for solution in found)
    objectives = [solution.value(model.objective) for solution in found if model.direction]
    solutions = parse_output(output.decode()).solutions
    return Outcome(solutions, objectives, solver.statistics(), warnings, solver.assumed_bounds)


def work_of(statistics):
    return statistics["propagations"] + 50 * statistics["failures"]


def solution_rows(problem, **settings):
    """Every solution of a `Problem`, in the order found."""
    outcome = solve(problem.text, all_solutions=True, **settings)
    return [problem.row(solution) for solution in outcome.solutions]


def check_all_solutions(problem, **settings):
    expected = problem.shown_solutions()
    found = solution_rows(problem, limit=len(expected) + 1, **settings)
    assert sorted(found) == expected, f"{settings}\n{problem.text}"


def check_one_solution(problem, **settings):
    expected = problem.shown_solutions()
    found = [problem.row(solution) for solution in solve(problem.text, **settings).solutions]
    assert len(found) == min(1, len(expected)), f"{settings}\n{problem.text}"
    assert set(found) <= set(expected), f"{settings}\n{problem.text}"


def check_optimum(problem, **settings):
    case = f"{settings}\n{problem.text}"
    sign = 1 if problem.goal == "minimize" else -1
    expected = {
        (sign * values[problem.objective.index], problem.projection(values))
        for values in problem.solutions()
    }
    outcome = solve(problem.text, limit=len(expected) + 1, **settings)
    costs = [sign * objective for objective in outcome.objectives]
    assert set(zip(costs, map(problem.row, outcome.solutions), strict=True)) <= expected, case
    assert all(earlier > later for earlier, later in pairwise(costs)), case
    assert costs[-1:] == sorted(cost for cost, _ in expected)[:1], case
