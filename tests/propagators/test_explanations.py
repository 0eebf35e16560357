"""The exhaustive harness: every builtin's propagation and explanations, against enumeration."""

import pytest

from support.generators import mixed_problem, seeded, single_constraint
from support.oracle import BUILTINS
from support.probing import (
    INFINITY,
    decide_at_random,
    engine_solutions,
    in_any,
    in_model,
    model_domains,
    open_probe,
)
from support.problem import Problem

DIVES = 6


def dives(probe, rng):
    """Stops at each fixpoint and failure of random descents, saying whether it is a fixpoint."""
    for _ in range(DIVES):
        probe.backtrack(rng.randint(0, max(0, probe.level() - 1)))
        while decide_at_random(probe, rng):
            is_consistent = probe.propagate()
            yield is_consistent
            if not is_consistent:
                break


def assert_held(probe, root, premises, position):
    for var, lo, hi in premises:
        values = (-value if var & 1 else value for value in root[var >> 1])
        assert not any(probe.had(var, value, position) for value in values if lo <= value <= hi)


def check_explanations(probe, rng, root, solutions):
    """Of each change as a whole, and of a part of it, which may be lifted further."""
    changes = probe.changes()
    checked = 0
    for position, ((var, lo, hi), top, is_implied) in enumerate(changes):
        part = sorted(rng.randint(lo, top) for _ in range(2))
        for asked in ((lo, hi), (part[0], rng.choice((part[1], hi)))) if is_implied else ():
            premises = probe.explain(position, *asked)
            assert_held(probe, root, premises, position)
            for point in solutions:
                assert in_any(point, premises) or not in_any(point, [(var, *asked)])
            checked += 1
    return checked


def check_problem(problem, rng):
    probe = open_probe(problem)
    solutions = engine_solutions(probe)
    assert sorted({in_model(probe, point) for point in solutions}) == problem.solutions()
    if not probe.propagate():
        return 0
    root = [probe.values(var) for var in probe.variables()]
    checked = 0
    for is_consistent in dives(probe, rng):
        checked += check_explanations(probe, rng, root, solutions)
        if not is_consistent:
            premises = probe.explain_failure()
            assert_held(probe, root, premises, len(probe.changes()))
            assert all(in_any(point, premises) for point in solutions)
    return checked


@pytest.mark.parametrize("name", BUILTINS)
def test_explanations_follow_from_the_constraint_and_held_in_time(name):
    for rng in seeded(f"explain {name}", 40):
        problem = single_constraint(name, rng)
        try:
            check_problem(problem, rng)
        except AssertionError as error:
            error.add_note(problem.text)
            raise


def test_explanations_hold_across_views_and_several_constraints():
    checked = 0
    for rng in seeded("explain mixed", 400):
        problem = mixed_problem(rng)
        for variable in problem.variables:
            variable.shown = True
        checked += check_problem(problem, rng)
    assert checked > 5000


def supports(problem, domains, on_bounds):
    """The solutions within the domains; on bounds, within the ranges that they span."""
    variables = problem.variables
    declared = [variable.domain for variable in variables]
    for variable, values in zip(variables, domains, strict=True):
        variable.domain = range(values[0], values[-1] + 1) if on_bounds else values
    solutions = problem.solutions()
    for variable, domain in zip(variables, declared, strict=True):
        variable.domain = domain
    return solutions


def fixpoints(name):
    """Of problems in which no variable repeats."""
    for rng in seeded(f"consistency {name}", 40):
        problem = single_constraint(name, rng)
        occurrences = problem.constraints[0].variables()
        probe = open_probe(problem)
        if len(set(occurrences)) == len(occurrences) and probe.propagate():
            yield problem, model_domains(probe)
            yield from ((problem, model_domains(probe)) for ok in dives(probe, rng) if ok)


DOMAIN_CONSISTENT = [name for name in BUILTINS if name.startswith(("bool_", "array_bool", "set_"))]
DOMAIN_CONSISTENT = [name for name in DOMAIN_CONSISTENT if "_lin_" not in name]
DOMAIN_CONSISTENT += ["int_eq", "int_ne", "int_lin_ne", "int_ne_imp", "array_int_element"]
BOUNDS_CONSISTENT = [name for name in BUILTINS if name.startswith(("int_le", "int_lt"))]
BOUNDS_CONSISTENT += ["int_lin_le", "int_lin_le_reif", "int_lin_le_imp", "int_plus", "int_abs"]
BOUNDS_CONSISTENT += ["int_min", "int_max", "array_int_minimum", "array_int_maximum"]
BOUNDS_CONSISTENT += ["array_var_int_element"]


@pytest.mark.parametrize("name", DOMAIN_CONSISTENT + BOUNDS_CONSISTENT)
def test_the_claimed_consistency_is_reached(name):
    on_bounds = name in BOUNDS_CONSISTENT
    states = 0
    for problem, domains in fixpoints(name):
        solutions = supports(problem, domains, on_bounds)
        for index, values in enumerate(domains):
            claimed = {values[0], values[-1]} if on_bounds else set(values)
            assert claimed <= {point[index] for point in solutions}, f"{domains}\n{problem.text}"
        states += 1
    assert states > 10


def test_a_hole_in_a_huge_domain_is_one_change():
    problem = Problem()
    x = problem.new_int(range(-(1 << 60), 1 << 60))
    probe = open_probe(problem)
    var = probe.views[x.index][0]
    assert probe.propagate()
    probe.decide(var, -(1 << 59), 1 << 59, False)
    assert probe.position() == 1
    assert probe.size(var) == (1 << 60) - 1
    probe.decide(var, 0, INFINITY)
    assert probe.bounds(var)[0] == (1 << 59) + 1
