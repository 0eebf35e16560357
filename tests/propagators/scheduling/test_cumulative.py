"""Cumulative on crowded resources, where the single-constraint generator is too gentle."""

from support.generators import seeded
from support.harness import check_problem
from support.problem import Problem
from support.running import solve


def crowded(rng):
    problem = Problem()
    starts = [problem.new_int(range(rng.randint(0, 2), rng.randint(4, 7))) for _ in range(4)]
    durations, demands = ([rng.randint(1, 3) for _ in starts] for _ in range(2))
    amounts = rng.choice((durations, demands))
    amounts[0] = problem.new_int(range(4))
    capacity = problem.new_int([3, 4]) if rng.random() < 0.3 else 3
    problem.add("hcsp_cumulative", starts, durations, demands, capacity)
    return problem


def test_no_solution_is_lost_and_every_explanation_holds():
    assert sum(check_problem(crowded(rng), rng) for rng in seeded("crowded", 25)) > 200


def test_a_start_jumps_over_a_long_task_at_once():
    problem = Problem()
    problem.goal, problem.objective = "minimize", problem.new_int(range(2**60))
    problem.add("hcsp_cumulative", [0, problem.objective], [2**59, 1], [2, 2], 3)
    outcome = solve(problem.text)
    assert outcome.objectives == [2**59]
    assert outcome.statistics["propagations"] < 100
