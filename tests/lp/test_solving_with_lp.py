"""Whole runs with the LP: their answers, and where it is and is not loaded."""

import random
import sys

import lp_problems
import pytest
from lp_harness import optimum_by_highs

import fzn_hcsp as hcsp
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import LEARNING_MODES, Settings
from fzn_hcsp.search.subproblems import Explorer
from support.commands import FZN_HCSP, run, transcript_of, write_model
from support.generators import (
    add_objective,
    add_random_search,
    hide_some,
    mixed_problem,
    random_settings,
    search_annotation,
    seeded,
)
from support.problem import Problem
from support.running import check_all_solutions, check_optimum, solve
from support.transcript import parse_output

FLOW = lp_problems.transportation(random.Random("flow"), 20)  # long enough to load the LP


def with_lp(rng):
    return {
        **random_settings(rng, LEARNING_MODES),
        "lp": "on",
        "slice_work": rng.choice((1, 3, 10)),
    }


def test_integer_programs_against_highs():
    solves = 0
    for rng in seeded("integer programs", 40):
        problem = lp_problems.integer_program(rng)
        learning = rng.choice(("combine", "combine", "clauses"))
        outcome = solve(
            problem.text, lp="on", learning=learning, slice_work=10, seed=rng.getrandbits(8)
        )
        assert (outcome.objectives or [None])[-1] == optimum_by_highs(problem), problem.text
        solves += outcome.statistics["lpSolves"]
    assert solves > 0


@pytest.mark.parametrize("kind", lp_problems.KINDS)
def test_optima_against_enumeration(kind):
    for rng in seeded(f"optimum {kind.__name__}", 8):
        problem = kind(rng)
        sign = 1 if problem.goal == "minimize" else -1
        costs = [sign * values[-1] for values in lp_problems.solutions_with_cost(problem)]
        settings = with_lp(rng)
        found = [sign * objective for objective in solve(problem.text, **settings).objectives]
        assert found[-1:] == sorted(costs)[:1], f"{settings}\n{problem.text}"


@pytest.mark.parametrize("check", [check_all_solutions, check_optimum])
def test_mixed_models(check):
    for rng in seeded(f"lp {check.__name__}", 300):
        problem = mixed_problem(rng)
        add_random_search(rng, problem)
        hide_some(rng, problem)
        if check is check_optimum:
            add_objective(rng, problem)
        check(problem, **with_lp(rng))


@pytest.mark.parametrize("learning", LEARNING_MODES)
def test_a_fixed_search_lists_the_same_solutions_in_the_same_order(learning):
    inferences = 0
    for rng in seeded("order", 4):
        for kind in lp_problems.KINDS:
            problem = kind(rng)
            solutions = lp_problems.solutions_with_cost(problem)
            if not solutions:
                continue
            limit = sorted(values[-1] for values in solutions)[len(solutions) // 30]
            problem.add("int_le", problem.objective, limit)
            problem.goal, problem.objective = "satisfy", None
            problem.search = [search_annotation(problem.variables, "input_order", "indomain_min")]
            outcome = solve(problem.text, all_solutions=True, lp="on", learning=learning)
            expected = [values for values in solutions if values[-1] <= limit]
            assert list(map(problem.row, outcome.solutions)) == expected, problem.text
            inferences += outcome.statistics["lpPrunings"] + outcome.statistics["lpConflicts"]
    assert inferences > 0


def test_a_seed_repeats_a_run():
    for rng in seeded("repeats", 3):
        text = lp_problems.integer_program(rng).text
        first, second = (solve(text, lp="on", slice_work=10, seed=7) for _ in range(2))
        assert first == second


def test_the_library_uses_it(tmp_path):
    model = hcsp.Model.from_flatzinc(write_model(tmp_path, FLOW.text))
    result = hcsp.Solver(model).solve(time_limit=60)
    assert (result.status.name, result.objective) == ("OPTIMAL", optimum_by_highs(FLOW))
    assert result.statistics["lpSolves"] > 0


@pytest.mark.parametrize("flags", [(), ("-p", 2), ("--lp", "on", "--cluster", "local")])
def test_the_command_uses_it(tmp_path, flags):
    if "--cluster" in flags:
        pytest.importorskip("distributed")
    transcript = transcript_of(tmp_path, FLOW.text, "-s", *flags)
    assert transcript.verdict == "=========="
    assert transcript.solutions[-1][FLOW.objective.name] == optimum_by_highs(FLOW)
    assert transcript.statistics["lpSolves"] > 0


@pytest.mark.parametrize(
    ("is_easy", "flags"), [(True, []), (False, []), (False, ["--lp", "off", "-t", 1500])]
)
def test_the_lp_solver_is_imported_only_when_it_is_needed(tmp_path, is_easy, flags):
    problem = lp_problems.knapsack(random.Random(1)) if is_easy else FLOW
    result = run(
        sys.executable, "-X", "importtime", FZN_HCSP, *flags, write_model(tmp_path, problem.text)
    )
    imported = {
        line.rpartition("|")[2].strip().partition(".")[0] for line in result.stderr.splitlines()
    }
    assert result.returncode == 0 and "fzn_hcsp" in imported
    assert imported & {"highspy", "numpy"} == (set() if is_easy or flags else {"highspy", "numpy"})


def test_a_schedule_with_no_rows_gets_its_cuts():
    problem = Problem()
    starts = lp_problems.integers(problem, 3, 0, 9)
    problem.add("hcsp_disjunctive", starts, [2, 2, 2])
    lp_problems.with_cost(problem, "minimize", [1, 1, 1], starts)
    outcome = solve(problem.text, lp="on", learning="none")
    assert outcome.objectives[-1] == 6 and outcome.statistics["lpCuts"] > 0


def test_it_works_after_the_caller_has_run_highs_with_several_threads(tmp_path):
    script = """import sys, highspy
highs = highspy.Highs(); highs.silent(); highs.setOptionValue("threads", 2)
highs.maximize(highs.addVariable(0, 1))
from fzn_hcsp.cli.solve import main
main()"""
    result = run(
        sys.executable,
        "-c",
        script,
        "-s",
        "-n",
        1,
        "--lp",
        "on",
        "--learning",
        "none",
        write_model(tmp_path, FLOW.text),
    )
    assert parse_output(result.stdout).statistics["lpPivots"] > 0


def test_a_cluster_that_lists_solutions_uses_it():
    problem = Problem()
    problem.add("int_lin_le", [2, 3, 4], lp_problems.integers(problem, 3, 0, 1), 5)
    model = read_flatzinc(problem.text.encode(), print)
    explorer = Explorer(model, Settings(lp="on", all_solutions=True))
    explorer.assign([[]])
    found = 0
    while not explorer.is_done():
        found += explorer.step() is not None
    assert found == len(problem.solutions()) and explorer.statistics()["lpSolves"] > 0


def test_an_unbounded_lp_is_charged_no_more_than_it_could_pivot():
    text = """var -9..1000000000: x; var int: y; var int: z; var int: gain :: output_var;
        constraint int_le(-9, y); constraint int_lin_eq([4, -7, -1], [y, x, z], -2);
        constraint int_lin_le([-1, -1, 6], [y, z, x], 97);
        constraint int_lin_eq([1, 4, -1], [y, z, gain], 0); solve maximize gain;"""
    statistics = solve(text, lp="on").statistics
    assert statistics["lpSolves"] > 0 and statistics["lpPivots"] < 100 * statistics["lpSolves"]
