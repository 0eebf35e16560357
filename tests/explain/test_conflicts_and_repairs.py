"""Conflicts and repairs of random flat problems, against enumeration."""

from itertools import combinations, product
from operator import eq, le, lt, ne

import pytest

from fzn_hcsp.explain.conflicts import ConflictSearch
from fzn_hcsp.explain.problem import Problem
from fzn_hcsp.explain.repairs import corrections, culprits, nearest_value
from fzn_hcsp.explain.steps import FlatStep
from fzn_hcsp.explain.stepwise.pipeline import Explainer
from fzn_hcsp.model.builder import Builder, operand_of
from fzn_hcsp.search.deadline import OutOfTime
from support.generators import seeded

POINTS = list(product(range(3), repeat=4))
TESTS = {"eq": eq, "ne": ne, "le": le, "lt": lt}
COUNT = 10


def never():
    pass


class Case:
    def __init__(self, rng):
        builder = Builder()
        xs = [builder.new_variable(((0, 2),)) for _ in range(4)]
        self.solutions = []
        for _ in range(COUNT):
            name, places = rng.choice([*TESTS, "all_different"]), rng.sample(range(4), 3)
            if name in TESTS:
                builder.add(name, [[xs[n]] for n in places[:2]], 0)
                holds = [TESTS[name](p[places[0]], p[places[1]]) for p in POINTS]
            else:
                builder.add(name, [[xs[n] for n in places]], 0)
                holds = [len({p[n] for n in places}) == 3 for p in POINTS]
            self.solutions.append({n for n, is_so in enumerate(holds) if is_so})
        self.problem = Problem(builder.build(), xs, [[n] for n in range(COUNT)])
        self.all = self.problem.everything()
        self.trusted = frozenset(rng.sample(range(COUNT), rng.choice([0, 0, 3])))
        self.subsets = [frozenset(c) for k in range(COUNT + 1) for c in combinations(self.all, k)]

    def search(self, poll=never):
        return ConflictSearch(self.problem, poll, self.trusted, [n // 3 for n in range(COUNT)])

    def holds(self, groups):
        return bool(set(range(len(POINTS))).intersection(*(self.solutions[n] for n in groups)))

    def is_conflict(self, groups):
        return not self.holds(groups) and all(self.holds(groups - {n}) for n in groups)


def test_independent_conflicts_are_minimal_and_leave_a_solution():
    for rng in seeded("independent conflicts", 30):
        case = Case(rng)
        found = list(case.search().independent())
        assert all(map(case.is_conflict, found))
        assert all(first & second <= case.trusted for first, second in combinations(found, 2))
        rest = case.all.difference(*found) | case.trusted
        assert case.holds(rest) == case.holds(case.trusted)


def test_every_conflict_is_listed_once():
    for rng in seeded("every conflict", 8):
        case = Case(rng)
        case.trusted = frozenset()
        found = list(case.search().every())
        assert sorted(map(sorted, found)) == sorted(
            map(sorted, filter(case.is_conflict, case.subsets))
        )


def test_the_last_correction_is_a_smallest_and_spares_the_trusted():
    for rng in seeded("corrections", 30):
        case = Case(rng)
        valid = [s for s in case.subsets if not s & case.trusted and case.holds(case.all - s)]
        found = list(corrections(case.search()))
        assert set(found) <= set(valid)
        assert [len(s) for s in found[-1:]] == [len(s) for s in valid[:1]]
        if not case.holds(case.all):
            assert set(culprits(case.search())) == {s for s in valid if len(s) == 1}


def test_a_step_gets_a_smallest_set_of_constraints():
    shortened = 0
    for rng in seeded("smallest steps", 15):
        case = Case(rng)
        if conflicts := list(filter(case.is_conflict, case.subsets)):
            explainer = Explainer(case.problem, never)
            explainer.best = [FlatStep(conflicts[-1], (), ())]
            explainer.make_smallest()
            (step,) = explainer.best
            assert not case.holds(step.constraints)
            assert len(step.constraints) <= max(len(conflicts[0]), 2)
            shortened += len(step.constraints) < len(conflicts[-1])
    assert shortened


def test_what_is_at_hand_when_the_time_runs_out_has_no_solution():
    partial = []
    for rng in seeded("interrupted conflicts", 5):
        case = Case(rng)
        for polls in range(0, 40, 3):
            left = iter(range(polls))

            def poll(left=left):
                if next(left, None) is None:
                    raise OutOfTime

            search = case.search(poll)
            try:
                list(search.independent())
            except OutOfTime:
                partial += [case.holds(search.latest)] if search.latest is not None else []
    assert partial and not any(partial)


@pytest.mark.parametrize(
    ("least", "start", "direction", "nearest"),
    [(31, 30, 1, 31), (40, 5, 1, 40), (700, 0, 1, 700), (40, 5, -1, None), (10**6, 5, 1, None)],
)
def test_the_nearest_bound_with_a_solution(least, start, direction, nearest):
    def model_with(bound):
        builder = Builder()
        builder.add("le", [[builder.new_variable(((least, 2 * least),))], [operand_of(bound)]], 0)
        return builder.build()

    for guesses in (), (2, 40, 800):
        assert nearest_value(start, direction, model_with, never, guesses=guesses) == nearest
