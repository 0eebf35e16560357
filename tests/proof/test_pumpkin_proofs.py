"""Proofs that another solver wrote."""

import pumpkin_solver
from drcp_text import checker_of
from pumpkin_solver import constraints
from pumpkin_solver.optimisation import Direction

from support.generators import seeded
from support.problem import Problem

SUMS = {"int_lin_le": constraints.LessThanOrEquals, "int_lin_eq": constraints.Equals}


def random_problem(rng):
    problem = Problem()
    xs = [problem.new_int(range(rng.randint(0, 1), rng.randint(5, 7))) for _ in range(5)]
    for _ in range(2):
        problem.add("fzn_all_different_int", rng.sample(xs, rng.randint(3, 5)))
    for _ in range(rng.randint(1, 3)):
        weights = [rng.choice((-3, -2, -1, 1, 2, 3)) for _ in range(rng.randint(2, 4))]
        terms = rng.sample(xs, len(weights))
        problem.add(rng.choice(list(SUMS)), weights, terms, 3 * sum(weights) + rng.randint(-3, 3))
    if problem.solutions():
        problem.goal, problem.objective = rng.choice(("minimize", "maximize")), rng.choice(xs)
    return problem


def write_proof(problem, path):
    """The file is complete once the model is dropped."""
    model = pumpkin_solver.Model(proof=str(path))
    xs = [model.new_integer_variable(v.domain[0], v.domain[-1], v.name) for v in problem.variables]
    tags = [model.new_constraint_tag() for _ in problem.constraints]
    try:
        for constraint, tag in zip(problem.constraints, tags, strict=True):
            model.add_constraint(translated(constraint, xs, tag))
    except RuntimeError:  # it found the model inconsistent already
        pass
    if problem.objective is None:
        model.satisfy()
    else:
        direction = Direction.Minimise if problem.goal == "minimize" else Direction.Maximise
        model.optimise(xs[problem.objective.index], direction=direction)


def translated(constraint, xs, tag):
    if constraint.name not in SUMS:
        return constraints.AllDifferent([xs[v.index] for v in constraint.arguments[0]], tag)
    weights, variables, total = constraint.arguments
    terms = [xs[v.index].scaled(weight) for weight, v in zip(weights, variables, strict=True)]
    return SUMS[constraint.name](terms, total, tag)


def true_claim(problem):
    if problem.objective is None:
        return "the model is unsatisfiable"
    values = [point[problem.objective.index] for point in problem.solutions()]
    bound = f">= {min(values)}" if problem.goal == "minimize" else f"<= {max(values)}"
    return f"every solution has {problem.objective.name} {bound}"


def test_full_proofs_of_linear_and_alldifferent_models_are_accepted(tmp_path):
    goals = set()
    for rng in seeded("pumpkin", 40):
        problem = random_problem(rng)
        write_proof(problem, tmp_path / "proof.drcp")
        proof = (tmp_path / "proof.drcp").read_text()
        assert checker_of(problem.text)(proof) == true_claim(problem), problem.text + proof
        goals.add(problem.goal)
        if problem.objective is None:
            for constraint in problem.constraints:  # now the model is satisfiable
                constraint.name, constraint.arguments = "int_le", (0, 1)
            assert ": step " in checker_of(problem.text)(proof)
    assert len(goals) == 3
