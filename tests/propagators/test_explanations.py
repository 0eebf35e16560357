"""The exhaustive harness: every builtin's propagation and explanations, against enumeration."""

import pytest

from support.generators import mixed_problem, seeded, single_constraint
from support.harness import check_problem, dives
from support.oracle import BUILTINS
from support.probing import (
    INFINITY,
    model_domains,
    open_probe,
)
from support.problem import Problem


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
