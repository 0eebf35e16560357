"""`regular` with more states and symbols than the single-constraint generator draws."""

import pytest

from support.generators import seeded
from support.harness import check_problem
from support.problem import Problem
from support.running import check_all_solutions


def automaton(rng, symbols):
    problem, count = Problem(), rng.randint(3, 6)
    letters = sorted({1, symbols, *rng.choices(range(1, symbols + 1), k=2)})
    word = [problem.new_int(letters) for _ in range(2)]
    states = [problem.new_int(range(1, count + 1)) for _ in range(3)]
    moves = [rng.randint(0, count) for _ in range(count * symbols)]
    problem.add("hcsp_regular", word, states, symbols, moves)
    return problem


def test_no_solution_is_lost_and_every_explanation_holds():
    assert sum(check_problem(automaton(rng, 4), rng) for rng in seeded("automaton", 30)) > 200


@pytest.mark.parametrize("symbols", [63, 64, 65])
def test_as_many_symbols_as_a_word_has_bits(symbols):
    for rng in seeded("symbols", 3):
        check_all_solutions(automaton(rng, symbols))
