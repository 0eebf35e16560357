"""Each family finds cuts where it should, and no cut excludes a solution."""

from collections import Counter

import lp_problems
import pytest
from lp_harness import Relaxed, relaxed_or_none
from lp_nonsense import separate_at_random

from support.generators import HugeValues, SmallValues, mixed_problem, seeded

FIRING = [
    ("CoverCuts", "knapsack"),
    ("CoverCuts", "heavy_knapsack"),
    ("AggregationCuts", "covering"),
    ("AggregationCuts", "heavy_covering"),
    ("AggregationCuts", "fixed_charge"),
    ("GomoryCuts", "knapsack"),
    ("GomoryCuts", "covering"),
    ("ImplicationCuts", "odd_cycle"),
    ("ImplicationCuts", "fixed_charge"),
    ("SubtourCuts", "circuit"),
    ("SubtourCuts", "subcircuit"),
    ("CompletionTimeCuts", "disjunctive"),
    ("CompletionTimeCuts", "cumulative"),
]


@pytest.mark.parametrize(("family", "kind"), FIRING)
def test_a_family_alone(family, kind):
    cuts = 0
    for rng in seeded(f"{family} {kind}", 12):
        relaxed = Relaxed(getattr(lp_problems, kind)(rng))
        if relaxed.lp.has_columns():
            relaxed.lp.keep_families([family])
            relaxed.settle()
            relaxed.check_root()
            cuts += relaxed.lp.cuts_by_family()[family]
    assert cuts > 0


def test_every_family_is_tested_alone():
    relaxed = Relaxed(lp_problems.knapsack(next(seeded("families", 1))))
    assert set(relaxed.lp.cuts_by_family()) == {family for family, _ in FIRING}


@pytest.mark.parametrize("kind", lp_problems.KINDS)
def test_all_families_together_and_from_any_point(kind):
    cuts = 0
    for rng in seeded(f"together {kind.__name__}", 5):
        relaxed = relaxed_or_none(kind(rng))
        if relaxed and relaxed.settle():
            separate_at_random(relaxed, rng)
            relaxed.check_root()
            cuts += sum(relaxed.lp.cuts_by_family().values())
    assert cuts > 0


@pytest.mark.parametrize("numbers", [SmallValues, HugeValues])
def test_mixed_models_from_any_point(numbers):
    cuts = Counter()
    for rng in seeded(f"any point {numbers.__name__}", 200):
        relaxed = relaxed_or_none(mixed_problem(rng, numbers))
        if relaxed and relaxed.settle():
            separate_at_random(relaxed, rng)
            cuts.update(relaxed.lp.cuts_by_family())
    assert cuts.total() > 0
