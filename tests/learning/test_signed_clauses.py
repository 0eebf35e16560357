"""Algorithm 1 with signed resolution: the paper's Examples 1 to 3, and its invariants."""

import pytest

from support import families
from support.generators import mixed_problem, seeded
from support.probing import (
    Points,
    decide_at_random,
    decide_on,
    engine_solutions,
    model_domains,
    open_probe,
    probe_module,
    ranges_of,
)
from support.problem import Problem


def allowed(probe, ranges, variable):
    """The declared values of `variable` that lie in `ranges`."""
    var, offset = probe.views[variable.index]
    own = [(lo, hi) if v == var else (-hi, -lo) for v, lo, hi in ranges if v >> 1 == var >> 1]
    return [x for x in variable.domain if any(lo <= x - offset <= hi for lo, hi in own)]


def test_example_1_relaxation_skips_a_redundant_reduction():
    problem = Problem()
    x, y, u = (problem.new_int(range(-9, 10)) for _ in range(3))
    problem.add("int_le", x, y)
    problem.add("int_le", y, x)
    probe = open_probe(problem, learning="clauses")
    assert probe.propagate()
    for variable, lo, hi in ((y, 2, 3), (x, -9, 2), (u, 0, 0)):
        decide_on(probe, variable, lo, hi)
        assert probe.propagate()
    assert model_domains(probe) == [[2], [2], [0]]
    # x > y + u is false by x <= 2, y >= 2 and u >= 0.
    (x_var, _), (y_var, _), (u_var, _) = probe.views
    nodes = probe.relax([(x_var, 3, 9), (y_var, -9, 1), (u_var, -9, -1)])
    (y_node,) = (at for at in nodes if probe.changes()[at][0][0] >> 1 == y_var >> 1)
    assert probe.had(y_var, 3, y_node + 1)
    assert not probe.had(y_var, 1, y_node + 1)


def test_example_2_an_inequality_explains_by_one_cut():
    problem = Problem()
    x, y = problem.new_int(range(-9, 10)), problem.new_int(range(-9, 10))
    problem.add("int_le", x, y)
    probe = open_probe(problem, learning="clauses")
    assert probe.propagate()
    decide_on(probe, x, 1, 3)
    assert probe.propagate()
    decide_on(probe, y, -9, 2)
    assert probe.propagate()
    assert model_domains(probe)[x.index] == [1, 2]
    (_, lo, hi), _, _ = probe.changes()[-1]
    premises = probe.explain(probe.position() - 1, lo, hi)
    assert allowed(probe, premises, y) == list(range(3, 10))
    assert allowed(probe, premises, x) == []


def test_example_3_resolution_unites_the_values_of_one_variable():
    problem = Problem()
    x, y, z = problem.new_int([0, 1]), problem.new_int([0, 1]), problem.new_int(range(101))
    for value, *comparison in ((9, "int_lt_imp", x, y), (10, "int_le_imp", y, x)):
        escape, compared = problem.new_bool(), problem.new_bool()
        problem.add("int_eq_reif", z, value, escape)
        problem.add(*comparison, compared)
        problem.add("bool_clause", [escape, compared], [])
    probe = open_probe(problem, learning="clauses")
    assert probe.propagate()
    decide_on(probe, z, 0, 0)
    assert not probe.propagate()
    clause, _, asserting_level = probe.analyse()
    assert allowed(probe, ranges_of(clause), z) == [9, 10]
    assert asserting_level == 0
    probe.learn()
    assert model_domains(probe)[z.index] == [9, 10]


def test_a_learned_clause_punches_an_interval_out_of_a_domain():
    problem = Problem()
    x, below, above = problem.new_int(range(10**6)), problem.new_bool(), problem.new_bool()
    problem.add("int_le_imp", x, 10, below)
    problem.add("int_le_imp", 5000, x, above)
    problem.add("bool_clause", [below, above], [])
    probe = open_probe(problem, learning="clauses")
    assert probe.propagate()
    decide_on(probe, x, 100, 200)
    assert not probe.propagate()
    probe.analyse()
    probe.learn()
    assert probe.size(probe.views[x.index][0]) == 10**6 - (5000 - 11)


def small_problem(rng):
    """Comparisons make far more conflicts, and a mixed problem has more kinds of reason."""
    if rng.random() < 0.3:
        return families.planted_comparisons(rng, size=3, clauses=8)[0]
    return mixed_problem(rng)


def test_learned_clauses_are_implied_false_and_asserting():
    learned = 0
    for rng in seeded("learned clauses", 700):
        probe = open_probe(small_problem(rng), learning="clauses")
        solutions = Points(engine_solutions(probe))
        for _ in range(30):
            if probe.propagate():
                if not decide_at_random(probe, rng):
                    probe.backtrack(0)
                continue
            if probe.level() == 0:
                break
            disjuncts, conflict_level, asserting_level = probe.analyse()
            clause = ranges_of(disjuncts)
            assert solutions.in_any(clause) == solutions.all
            if conflict_level == 0:
                break
            assert asserting_level < conflict_level
            probe.backtrack(asserting_level)
            open_variables = {
                var >> 1 for var, lo, hi in clause for x in probe.values(var) if lo <= x <= hi
            }
            assert len(open_variables) == 1
            before = probe.position()
            probe.learn()
            assert probe.position() > before
            learned += 1
    assert learned > 200


@pytest.mark.parametrize("divisor", [1, 2, 3, 7])
def test_floor_and_ceiling_division(divisor):
    for dividend in range(-15, 16):
        expected = dividend // divisor, -(-dividend // divisor)
        assert probe_module().quotients(dividend, divisor) == expected
