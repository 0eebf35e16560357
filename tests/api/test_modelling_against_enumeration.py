"""Each global, in each context, against its meaning in Python on every assignment."""

import pytest

import fzn_hcsp as hcsp
from support.generators import seeded
from support.library_globals import CASES, random_case


def solutions_of(model, xs):
    return sorted(tuple(result.value(xs)) for result in hcsp.Solver(model).solutions())


@pytest.mark.parametrize("name", CASES)
def test_required(name):
    for rng in seeded(f"required {name}", 25):
        model, xs, p, truths = random_case(rng, name)
        model.add(p)
        assert solutions_of(model, xs) == [point for point in truths if truths[point]], p


@pytest.mark.parametrize("name", CASES)
def test_negated(name):
    for rng in seeded(f"negated {name}", 4):
        model, xs, p, truths = random_case(rng, name)
        model.add(~p)
        assert solutions_of(model, xs) == [point for point in truths if not truths[point]], p


@pytest.mark.parametrize("name", CASES)
def test_reified(name):
    for rng in seeded(f"reified {name}", 6):
        model, xs, p, truths = random_case(rng, name)
        holds = model.bool_var()
        model.add(holds == p)
        assert solutions_of(model, [*xs, holds]) == [(*x, truth) for x, truth in truths.items()], p


@pytest.mark.parametrize("name", CASES)
def test_assumed_and_evaluated(name):
    for rng in seeded(f"assumed {name}", 3):
        model, xs, p, truths = random_case(rng, name)
        solver = hcsp.Solver(model)
        for wanted in True, False:
            result = solver.solve(assumptions=[p if wanted else ~p])
            assert bool(result) == (wanted in truths.values()), p
            if result:
                assert result.value(p) is truths[tuple(result.value(xs))] is wanted, p
