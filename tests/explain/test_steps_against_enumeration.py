"""The pipeline on random library models. Python's own operators say what each step implies."""

from itertools import product

import pytest

import fzn_hcsp as hcsp
from fzn_hcsp.api import calls
from fzn_hcsp.explain.stepwise.pipeline import MODES
from fzn_hcsp.search.deadline import OutOfTime
from support.generators import seeded

DOMAINS = [(0, 1, 2, 3), (-2, 0, 1, 3), (0, 1, 2), (1, 2, 3, 4)]
POINTS = list(product(*DOMAINS))
# Each is applied to variables and to integers alike.
RULES = [
    lambda a, b, c, k: a + k <= b + 1,
    lambda a, b, c, k: a != b,
    lambda a, b, c, k: a != k,
    lambda a, b, c, k: a + b + c == k + 3,
    lambda a, b, c, k: abs(a - b) > k,
    lambda a, b, c, k: a * b <= c + k,
    lambda a, b, c, k: (a + k <= b) | (b + 2 <= a),
    lambda a, b, c, k: (a == k) ^ (b < c),
    lambda a, b, c, k: (a + b) % 2 == k % 2,
    lambda a, b, c, k: len({a, b, c}) == 3 if isinstance(a, int) else hcsp.all_different([a, b, c]),
]


class Case:
    """Takes random constraints until it has no solution."""

    def __init__(self, rng):
        self.model = hcsp.Model()
        self.xs = [self.model.int_var_in(values, f"x{n}") for n, values in enumerate(DOMAINS)]
        self.solutions, left = {}, set(POINTS)
        while left:
            rule, k, places = rng.choice(RULES), rng.randrange(3), rng.sample(range(4), 3)
            constraint = rule(*(self.xs[n] for n in places), k)
            self.model.add(constraint)
            found = {point for point in POINTS if rule(*(point[n] for n in places), k)}
            self.solutions[id(constraint)] = found
            left &= found

    def points(self, constraints, facts):
        """A fact is read from its text, which is what the user is told."""
        left = set(POINTS).intersection(*(self.solutions[id(c)] for c in constraints))
        for fact in facts:
            name, test, values = str(fact).replace("not in", "out").split(" ", 2)
            runs = [run.split("..") for run in values.strip("{}").split(", ")]
            listed = {v for run in runs for v in range(int(run[0]), int(run[-1]) + 1)}
            low, high = {">=": (min(listed), 9), "<=": (-9, min(listed))}.get(test, (1, 0))
            listed.update(range(low, high + 1))
            left = {p for p in left if (p[int(name[1])] in listed) != (test in ("!=", "out"))}
        return left

    def follows(self, constraints, uses, derives):
        return self.points(constraints, uses) <= (self.points([], derives) if derives else set())

    def check(self, steps):
        known = []
        for step in steps:
            assert self.follows(step.constraints, step.uses, step.derives), step
            assert self.points([], known) <= self.points([], step.uses), step
            known += step.derives
        assert [bool(step.derives) for step in steps] == [True] * (len(steps) - 1) + [False]


@pytest.mark.parametrize("mode", MODES)
def test_every_step_follows_from_what_it_cites(mode):
    for rng in seeded(f"explanation steps, {mode}", 25):
        case = Case(rng)
        case.check(hcsp.Solver(case.model).explain_steps(minimize=mode))


def test_an_explanation_is_valid_whenever_the_time_runs_out(monkeypatch):
    def poll_for(polls):
        left = iter(range(polls))

        def poll():
            if next(left, None) is None:
                raise OutOfTime

        return poll

    monkeypatch.setattr(calls, "poll_for", poll_for)
    for rng in seeded("interrupted explanations", 5):
        case = Case(rng)
        with pytest.raises(TimeoutError):
            hcsp.Solver(case.model).explain_steps(time_limit=0)
        for polls in (3, 10, 30, 60, 100, 200):
            case.check(hcsp.Solver(case.model).explain_steps(time_limit=polls))


def test_facts_are_conditions_of_the_model():
    model = hcsp.Model()
    a, b, c = (model.int_var(0, 600, name) for name in "abc")
    model.add([first := a + 400 <= b, b + 300 <= c])
    step = hcsp.Solver(model).explain_steps()[0]
    assert first in step.constraints and str(*step.derives) == "b >= 400"
    assert hcsp.Solver(model).explain_steps(minimize="none")[-1].derives == ()


@pytest.mark.parametrize("horizon", [200, 10**9])
def test_bounds_that_creep_round_a_cycle_are_one_step(horizon):
    model = hcsp.Model()
    x, y = model.int_var(0, horizon), model.int_var(0, horizon)
    model.add([x < y, y < x, x != 7])
    (step,) = hcsp.Solver(model).explain_steps()
    assert len(step.constraints) == 2


def test_a_satisfiable_model_and_a_bad_mode():
    model = hcsp.Model()
    model.add(model.int_var(0, 3) > 1)
    assert hcsp.Solver(model).explain_steps() is None
    with pytest.raises(ValueError, match="none, local, global"):
        hcsp.Solver(model).explain_steps(minimize="all")
