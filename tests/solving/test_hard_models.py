"""Searches long enough for learning, restarts and clause deletion to matter."""

import shutil

import pytest

from fzn_hcsp.model.settings import LEARNING_MODES
from support import families
from support.commands import run, write_model
from support.generators import add_random_search, seeded
from support.running import solution_rows, solve
from support.transcript import COMPLETE, parse_output

STRESSED = {"free_search": True, "restart_scale": 2, "reduce_interval": 20}
LEARNING = [{}, {"free_search": True}, STRESSED]
EVERY_WAY = LEARNING + [{"learning": mode} for mode in LEARNING_MODES if mode != "clauses"]


@pytest.mark.parametrize("settings", EVERY_WAY, ids=str)
def test_nine_queens_have_352_solutions(settings):
    problem = families.queens(9)
    rows = solution_rows(problem, **settings)
    assert len(rows) == len(set(rows)) == 352
    assert all(map(problem.accepts, rows))


@pytest.mark.parametrize("settings", EVERY_WAY, ids=str)
def test_eight_pigeons_do_not_fit_seven_holes(settings):
    outcome = solve(families.pigeons(8, 7).text, **settings)
    assert outcome.solutions == []
    assert outcome.statistics["failures"] > 100


@pytest.mark.parametrize("settings", LEARNING, ids=str)
def test_the_shortest_golomb_ruler_of_seven_marks_is_25_long(settings):
    assert solve(families.golomb_ruler(7).text, **settings).objectives[-1] == 25


@pytest.mark.parametrize("batch", range(2))
def test_every_way_of_learning_keeps_the_same_solutions_and_the_planted_one(batch):
    failures = 0
    for rng in seeded(f"planted formula {batch}", 4):
        problem, point = families.planted_formula(rng, size=80, clauses=1000)
        assert problem.accepts(point)
        for variable in problem.variables[4:]:
            variable.shown = False
        outcomes = [solve(problem.text, all_solutions=True, **settings) for settings in LEARNING]
        rows, *others = (sorted(map(problem.row, outcome.solutions)) for outcome in outcomes)
        assert tuple(point[:4]) in rows
        assert len(rows) == len(set(rows))
        assert all(other == rows for other in others)
        failures += sum(outcome.statistics["failures"] for outcome in outcomes)
    assert failures > 3000


@pytest.mark.parametrize("settings", LEARNING, ids=str)
def test_long_equations_keep_their_planted_solution(settings):
    for rng in seeded("market split", 3):
        problem, point = families.market_split(rng, size=18, rows=3)
        assert tuple(point) in solution_rows(problem, **settings)


@pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="needs Gecode")
@pytest.mark.parametrize("settings", LEARNING, ids=str)
def test_optima_agree_with_gecode(settings, tmp_path):
    for rng in seeded("against gecode", 6):
        problem, _ = families.planted_formula(rng, size=20, clauses=150)
        numbers = problem.variables[:20]
        problem.goal, problem.objective = "minimize", problem.new_int(range(-999, 1000))
        weights = [rng.randint(-5, 5) for _ in numbers]
        problem.add("int_lin_eq", [*weights, -1], [*numbers, problem.objective], 0)
        peer = parse_output(run("fzn-gecode", write_model(tmp_path, problem.text)).stdout)
        assert peer.verdict == COMPLETE
        add_random_search(rng, problem)
        optimum = solve(problem.text, **settings).objectives[-1]
        assert optimum == peer.solutions[-1][problem.objective.name], problem.text
