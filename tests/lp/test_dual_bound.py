"""Whatever the duals are, no solution is lost, and each explanation and term is implied."""

import lp_problems
import pytest
from lp_harness import relaxed_or_none
from lp_nonsense import feed_wrong_duals

from support.generators import HugeValues, SmallValues, add_objective, mixed_problem, seeded
from support.harness import check_explanations, check_failure
from support.probing import Points, decide_at_random, is_true

MAX_SIZE = 2000  # of a domain whose explanations are checked value by value


def solve_once(relaxed, _):
    relaxed.lp.step()
    relaxed.check_rows()


def count_checked_inferences(relaxed, rng, infer):
    """The LP goes before propagation, which would leave it little to find."""
    probe, checked = relaxed.probe, 0
    if not probe.propagate():
        return 0
    infer(relaxed, rng)
    relaxed.check_root()
    if max(map(probe.size, probe.variables())) > MAX_SIZE:
        return 0
    root, solutions = [probe.values(var) for var in probe.variables()], Points(relaxed.points)
    for _ in range(8):
        is_consistent = probe.propagate()
        while is_consistent and decide_at_random(probe, rng):
            infer(relaxed, rng)
            is_consistent = probe.propagate()
        if probe.level() == 0:
            break
        check_explanations(probe, rng, root, solutions)
        if not is_consistent:
            check_failure(probe, root, solutions)
        terms = relaxed.lp.terms()
        for term in filter(None, terms):
            assert all(is_true(point, term) for point in relaxed.points), relaxed.problem.text
        checked += len(terms)
        probe.backtrack(0)
    return checked


@pytest.mark.parametrize("infer", [feed_wrong_duals, solve_once])
@pytest.mark.parametrize("kind", lp_problems.KINDS)
def test_structured_problems(kind, infer):
    checked = 0
    for rng in seeded(f"duals {kind.__name__}", 5):
        relaxed = relaxed_or_none(kind(rng))
        checked += count_checked_inferences(relaxed, rng, infer) if relaxed else 0
    assert checked > 0


@pytest.mark.parametrize("infer", [feed_wrong_duals, solve_once])
@pytest.mark.parametrize("numbers", [SmallValues, HugeValues])
def test_mixed_models(numbers, infer):
    checked = 0
    for rng in seeded(f"duals {numbers.__name__}", 200):
        problem = mixed_problem(rng, numbers)
        if rng.random() < 0.5:
            add_objective(rng, problem)
        relaxed = relaxed_or_none(problem)
        checked += count_checked_inferences(relaxed, rng, infer) if relaxed else 0
    assert checked > 0
