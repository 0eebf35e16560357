"""Cumulative on crowded resources, where the single-constraint generator is too gentle."""

from support.generators import seeded
from support.harness import check_problem
from support.probing import model_domains, open_probe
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


def full(rng):
    """Short tasks, which have no compulsory part until late, and about as much work as room."""
    problem = Problem()
    starts = [problem.new_int(range(rng.randint(0, 1), rng.randint(3, 6))) for _ in range(5)]
    durations, demands = ([rng.randint(1, 2) for _ in starts] for _ in range(2))
    rng.choice((durations, demands))[0] = problem.new_int([1, 2, 3])
    capacity = problem.new_int([1, 2, 3]) if rng.random() < 0.3 else 2
    problem.add("hcsp_cumulative", starts, durations, demands, capacity)
    return problem


def test_reasoning_by_energy_loses_no_solution_and_every_explanation_holds():
    assert sum(check_problem(full(rng), rng) for rng in seeded("full", 40)) > 200


def test_too_much_work_is_refuted_without_a_search():
    problem = Problem()
    starts = [problem.new_int(range(19)) for _ in range(21)]
    problem.add("hcsp_cumulative", starts, [2] * 21, [1] * 21, 2)
    outcome = solve(problem.text)
    assert (outcome.solutions, outcome.statistics["nodes"]) == ([], 0)


def test_a_task_keeps_out_of_a_window_that_others_fill():
    problem = Problem()
    starts = [problem.new_int(range(5, 14)) for _ in range(10)]
    late, early = problem.new_int(range(5, 30)), problem.new_int(range(14))
    problem.add("hcsp_cumulative", [*starts, late, early], [2] * 12, [1] * 12, 2)
    probe = open_probe(problem)
    assert probe.propagate()
    assert (model_domains(probe)[-2][0], model_domains(probe)[-1][-1]) == (15, 3)
