"""Local search, alone and beside the complete search."""

import random
from itertools import count, islice

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.optimise.local_search.jumps import LocalSearch
from support import families
from support.generators import mixed_problem, seeded, single_constraint
from support.oracle import BUILTINS
from support.problem import Problem
from support.running import solve

STEPS_PER_TURN = 3000


def search_alone(problem, rng, turns=10):
    """Whether it can try, and the values that it finds."""
    model = read_flatzinc(problem.text.encode(), pytest.fail)
    search = LocalSearch(model, rng.getrandbits(64))
    for steps in islice(count(STEPS_PER_TURN, STEPS_PER_TURN), turns * search.is_possible()):
        if (solution := search.take_turn(steps)) is not None:
            return True, tuple(solution.value(output.operands[0]) for output in model.outputs)
    return search.is_possible(), None


def count_found(problems):
    """Of those that it can try, and that have a solution."""
    found = solvable = 0
    for problem, rng in problems:
        is_possible, values = search_alone(problem, rng)
        if is_possible:
            solutions = problem.shown_solutions()
            assert values is None or values in solutions, problem.text
            found, solvable = found + (values is not None), solvable + bool(solutions)
    return found, solvable


def test_it_solves_each_builtin_and_gives_nothing_but_solutions():
    cases = [(name, rng) for name in BUILTINS for rng in seeded(name, 8)]
    found, solvable = count_found((single_constraint(name, rng), rng) for name, rng in cases)
    assert found > 0.95 * solvable > 300


def test_variables_follow_their_definitions():
    found, solvable = count_found((mixed_problem(rng), rng) for rng in seeded("mixed local", 400))
    assert found > 0.9 * solvable > 50


def test_swaps_place_many_queens():
    problem = Problem()
    rows = [problem.new_int(range(200)) for _ in range(200)]
    problem.add("fzn_all_different_int", rows)
    for slope in (1, -1):
        diagonals = [problem.new_int(range(-200, 400), shown=False) for _ in rows]
        for column, (row, diagonal) in enumerate(zip(rows, diagonals, strict=True)):
            problem.add("int_lin_eq", [1, -1], [diagonal, row], slope * column)
        problem.add("fzn_all_different_int", diagonals)
    assert search_alone(problem, random.Random(1), turns=300)[1] is not None
    outcome = solve(problem.text, is_final=True, slice_work=1000)
    assert len(outcome.solutions) == 1 and outcome.statistics["localMoves"] > 100


def test_it_has_no_part_in_listing_solutions():
    outcome = solve(families.queens(6).text, is_final=True, slice_work=1, all_solutions=True)
    assert (len(outcome.solutions), outcome.statistics["localMoves"]) == (4, 0)
