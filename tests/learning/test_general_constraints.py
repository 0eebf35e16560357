"""Algorithm 2 inside the analysis: Example 4, whole runs, and the soundness of what is learned."""

import random

import pytest

from support import families
from support.commands import FZN_HCSP, run
from support.generators import mixed_problem, seeded
from support.probing import (
    decide_at_random,
    decide_on,
    engine_solutions,
    in_engine,
    open_probe,
    satisfies,
    signed_value,
)
from support.problem import Problem
from support.running import solution_rows, solve

AS_WRITTEN = {"strengthens": False}  # or presolve would take much of the rules' work away


def under_escape(problem, z, value, *comparison):
    """z = value or the comparison."""
    escape, compared = problem.new_bool(shown=False), problem.new_bool(shown=False)
    problem.add("int_eq_reif", z, value, escape)
    problem.add(*comparison, compared)
    problem.add("bool_clause", [escape, compared], [])


def learned_after(problem, z, value):
    probe = open_probe(problem, **AS_WRITTEN)
    assert probe.propagate()
    decide_on(probe, z, value, value)
    assert not probe.propagate()
    return probe, probe.analyse()[0]


def test_example_4_a_loop_leaves_only_the_signed_literals():
    problem = Problem()
    x, y, z = (problem.new_int(range(size)) for size in (3, 3, 101))
    under_escape(problem, z, 9, "int_lt_imp", x, y)
    under_escape(problem, z, 10, "int_le_imp", y, x)
    probe, learned = learned_after(problem, z, 0)
    var = probe.views[z.index][0]
    assert learned == [("range", [(var, 0)], (9, 10))]


def test_example_4_r2_learns_constraint_12():
    """The paper's domains come from decisions here, or the root would refute the guards."""
    problem = Problem()
    x, y1, y2, z = (problem.new_int(range(size)) for size in (31, 31, 31, 3))
    under_escape(problem, z, 1, "int_le_imp", y1, x)
    under_escape(problem, z, 1, "int_le_imp", x, y2)
    probe = open_probe(problem, **AS_WRITTEN)
    assert probe.propagate()
    gaps = [(x, 0, 1), *((x, v + 1, v + 3) for v in range(2, 30, 4))]
    for variable, lo, hi in (*gaps, (y1, 0, 7), (y1, 21, 30), (y2, 0, 0), (y2, 10, 30)):
        decide_on(probe, variable, lo, hi, inside=False)
        assert probe.propagate()
    decide_on(probe, z, 0, 0)
    assert not probe.propagate()
    x, y1, y2, z = (probe.views[variable.index][0] for variable in (x, y1, y2, z))
    assert sorted(probe.analyse()[0]) == sorted(
        [
            ("interval", [(y1, 0), (y2, 0)], (8, 9)),
            ("range", [(x, 0)], (8, 9)),
            ("range", [(z, 0)], (1, 1)),
        ]
    )


def learned_constraints(probe, rng, steps):
    """Everything learned by a search with random decisions, restarts and frequent deletion."""
    for _ in range(steps):
        if probe.propagate():
            probe.reduce_if_due()
            if rng.random() < 0.03 or not decide_at_random(probe, rng):
                probe.backtrack(0)
            continue
        if probe.level() == 0:
            return
        disjuncts, conflict_level, _ = probe.analyse()
        yield disjuncts
        if conflict_level == 0:
            return
        probe.learn()


def variables_of(disjuncts):
    terms = (disjunct[1] if disjunct[0] == "not" else disjunct for disjunct in disjuncts)
    return [var for _, pairs, _ in terms for var, _ in pairs]


def is_general(disjuncts):
    return any(disjunct[0] != "range" for disjunct in disjuncts)


def test_no_learned_constraint_excludes_any_solution():
    general = 0
    for rng in seeded("general and sound", 320):
        problem = mixed_problem(rng)
        if rng.random() < 0.5:
            problem, _ = families.planted_comparisons(rng, size=3, clauses=8)
        probe = open_probe(problem, **AS_WRITTEN)
        solutions = engine_solutions(probe)
        for disjuncts in learned_constraints(probe, rng, 60):
            assert all(satisfies(point, disjuncts) for point in solutions), problem.text
            general += is_general(disjuncts)
    assert general > 50


def test_no_learned_constraint_excludes_a_planted_solution():
    kinds = set()
    for rng in seeded("general and planted", 20):
        problem, planted = families.planted_comparisons(rng, size=14, clauses=70)
        probe = open_probe(problem, **AS_WRITTEN)
        point = in_engine(probe, planted)
        for disjuncts in learned_constraints(probe, rng, 1500):
            assert satisfies(point, disjuncts), problem.text
            assert all(var < 2 * len(point) for var in variables_of(disjuncts))
            kinds.update(disjunct[0] for disjunct in disjuncts)
        probe.backtrack(0)
        assert all(signed_value(point, var) in probe.values(var) for var in probe.variables())
    assert kinds == {"range", "linear", "parity", "interval", "not"}


def test_combine_lists_the_same_solutions_as_no_learning():
    general = 0
    for rng in seeded("general and complete", 40):
        problem, _ = families.planted_comparisons(rng, size=7, clauses=28)
        for variable in problem.variables[3:]:
            variable.shown = False
        stress = {"free_search": True, "restart_scale": 2, "reduce_interval": 5}
        outcome = solve(problem.text, all_solutions=True, **stress, **AS_WRITTEN)
        rows = sorted(map(problem.row, outcome.solutions))
        assert rows == sorted(solution_rows(problem, learning="none"))
        general += outcome.statistics["generalLearned"]
    assert general > 50


def comparisons(rng):
    return families.planted_comparisons(rng, size=rng.randint(4, 9), clauses=30)[0]


@pytest.mark.parametrize(
    ("statistic", "family", "first_seed"),
    [
        *((f"ruleR{number}", comparisons, 0) for number in (1, 2, 3, 4, 7, 8, 9)),
        ("ruleR5", comparisons, 950),  # these two are rare, so their scans start near a hit
        ("ruleR6", families.detours, 3500),
        ("fallbacks", comparisons, 0),
        ("generalLearned", comparisons, 0),
    ],
)
def test_every_rule_fires_in_a_whole_run(statistic, family, first_seed):
    problems = (family(random.Random(seed)) for seed in range(first_seed, first_seed + 20000))
    outcomes = (
        solve(problem.text, limit=200, all_solutions=True, **AS_WRITTEN) for problem in problems
    )
    assert any(outcome.statistics[statistic] > 0 for outcome in outcomes)


@pytest.mark.parametrize(
    ("family", "arguments", "rule"),
    [
        (families.pigeons_by_sums, (12,), "ruleR9"),
        (families.pigeons_by_sums, (45,), "ruleR9"),
        (families.odd_charge, (60,), "ruleR7"),
        (families.odd_charge, (400,), "ruleR7"),
        (families.cycles_either_way, (3, 10**9), "ruleR8"),
        (families.cycles_either_way, (40, 2**60), "ruleR8"),
    ],
)
@pytest.mark.parametrize("free_search", [False, True])
def test_what_clauses_cannot_refute_takes_few_conflicts(family, arguments, rule, free_search):
    for rng in seeded("beyond clauses", 3):
        outcome = solve(family(rng, *arguments).text, free_search=free_search)
        assert outcome.solutions == []
        assert outcome.statistics[rule] > 0
        assert outcome.statistics["failures"] < 500
        assert outcome.statistics["propagations"] < 10**6


@pytest.mark.parametrize(
    "closing",
    [
        "int_lin_le([1, 1, -1], [z, d, x], 0)",
        "int_lin_eq([1, 1, -1], [z, d, x], 0)",
        "int_max(z, d, x)",
        "int_eq_imp(z, x, b); constraint int_le_reif(1, d, b)",
        "int_lin_le([2, -3], [z, x], 0); constraint int_lin_le([3, -2], [x, y], 0)",
    ],
)
def test_a_cycle_through_other_constraints_ends_at_once(closing):
    text = "".join(f"var 0..{10**12}: {name};" for name in "xyz") + "var 1..5: d; var bool: b;"
    text += f"constraint int_lt(x, y); constraint int_lt(y, z); constraint {closing};solve satisfy;"
    outcome = solve(text)
    assert outcome.solutions == []
    assert outcome.statistics["propagations"] < 10**5


def test_verbose_logs_learned_constraints_by_name(tmp_path):
    path = tmp_path / "pigeons.fzn"
    path.write_text(families.pigeons_by_sums(random.Random(0), 4).text)
    log = run(FZN_HCSP, "-v", "--log-learned", "2", path).stderr
    learned = [line.partition("learned ")[2] for line in log.splitlines() if "learned " in line]
    assert len(learned) == 2
    assert all("x" in line and " <= " in line and "_" not in line for line in learned)
