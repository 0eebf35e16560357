"""Where the textbook relaxation has no gap, the root's bound is the optimum, with no cut."""

from itertools import combinations, permutations

import lp_problems
from lp_harness import Relaxed, optimum_by_highs

from support.generators import seeded
from support.probing import model_domains


def check_closes_at_the_root(problem, optimum):
    relaxed = Relaxed(problem, points=[])
    relaxed.lp.keep_families([])
    assert relaxed.settle()
    assert model_domains(relaxed.probe)[problem.objective.index][0] == optimum
    assert all(abs(value - round(value)) < 1e-6 for value in relaxed.lp.values())


def test_an_assignment():
    for rng in seeded("assignment", 5):
        problem, costs = lp_problems.assignment(rng, 7)
        totals = (sum(map(list.__getitem__, costs, tasks)) for tasks in permutations(range(7)))
        check_closes_at_the_root(problem, min(totals))


def test_a_flow():
    for rng in seeded("flow", 5):
        problem = lp_problems.transportation(rng, 6)
        check_closes_at_the_root(problem, optimum_by_highs(problem))


def test_a_facility_location():
    for rng in seeded("facility location", 5):
        problem, rents, distances = lp_problems.facility_location(rng, 6, 12)
        choices = (sites for count in range(1, 7) for sites in combinations(range(6), count))
        optimum = min(
            sum(rents[site] for site in sites)
            + sum(min(row[site] for site in sites) for row in distances)
            for sites in choices
        )
        check_closes_at_the_root(problem, optimum)
