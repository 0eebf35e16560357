"""Domains too wide to enumerate, up to ±2^60, with a planted solution that the LP must keep."""

from itertools import combinations

import pytest
from lp_harness import Relaxed
from lp_nonsense import feed_wrong_duals, separate_at_random

from fzn_hcsp.model.errors import InputError
from support.generators import LARGEST, add_objective, seeded
from support.oracle import dot, quotient
from support.probing import decide_on
from support.problem import Problem

STEPS = 12  # the LP and propagation may creep towards their fixpoint
FUNCTIONS = {
    "int_times": lambda x, y: x * y,
    "int_plus": lambda x, y: x + y,
    "int_max": max,
    "int_min": min,
    "int_div": lambda x, y: quotient(x, y) if y else None,
    "int_mod": lambda x, y: x - y * quotient(x, y) if y else None,
}


class Planted:
    def __init__(self, rng):
        self.rng, self.problem, self.point = rng, Problem(), {}
        self.bits = rng.choice(((0, 3, 20), (0, 3, 30, 50), (0, 3, 31, 59, 60, 60)))
        for _ in range(4):
            self.around(rng.choice((1, 1, -1)) * self.magnitude())
        for _ in range(rng.randint(3, 8)):
            rng.choice((self.add_sum, self.add_sum, self.add_function, self.add_tasks))()
        add_objective(rng, self.problem)

    def magnitude(self):
        top = 2 ** self.rng.choice(self.bits)
        return self.rng.choice((top, self.rng.randint(0, top)))

    def around(self, value):
        lo, hi = max(value - self.magnitude(), -LARGEST), min(value + self.magnitude(), LARGEST)
        x = self.problem.new_int(range(lo, hi + 1))
        self.point[x] = value
        return x

    def some(self, count):
        xs = self.rng.choices([x for x in self.point if not x.is_bool], k=count)
        return xs, [self.point[x] for x in xs]

    def add_sum(self):
        rng, (xs, values) = self.rng, self.some(self.rng.randint(1, 4))
        coefficients = [rng.choice((1, -1)) * rng.choice((1, 3, self.magnitude())) for _ in xs]
        total = dot(coefficients, values)
        if abs(total) >= LARGEST:
            return
        if rng.random() < 0.3:
            self.problem.add("int_lin_eq", [*coefficients, -1], [*xs, self.around(total)], 0)
        elif rng.random() < 0.5:
            self.problem.add("int_lin_le", coefficients, xs, total + rng.randint(0, 1))
        else:
            control, holds = self.problem.new_bool(), rng.randint(0, 1)
            self.point[control] = holds
            self.problem.add("int_lin_le_reif", coefficients, xs, total + holds - 1, control)

    def add_function(self):
        name, (xs, values) = self.rng.choice([*FUNCTIONS, "int_abs"]), self.some(2)
        value = abs(values[0]) if name == "int_abs" else FUNCTIONS[name](*values)
        if value is not None and abs(value) <= LARGEST:
            self.problem.add(name, *xs[: 1 if name == "int_abs" else 2], self.around(value))

    def add_tasks(self):
        starts, values = self.some(3)
        gap = min(abs(a - b) for a, b in combinations(values, 2))
        durations = [min(gap, self.rng.choice((5, 2**20 - 1))) for _ in starts]
        self.problem.add("hcsp_disjunctive", starts, durations)


def engine_point(probe, point):
    """None if propagation leaves a variable of the engine's open."""
    for x, value in point.items():
        decide_on(probe, x, value, value)
    assert probe.propagate()
    bounds = list(map(probe.bounds, probe.variables()))
    probe.backtrack(0)
    return [lo for lo, _ in bounds] if all(lo == hi for lo, hi in bounds) else None


@pytest.mark.parametrize("batch", range(2))
def test_a_planted_solution_is_never_lost(batch):
    rows = 0
    for rng in seeded(f"wide {batch}", 80):
        planted = Planted(rng)
        try:
            relaxed = Relaxed(planted.problem, points=[])
        except InputError:
            continue
        if not relaxed.lp.has_columns():
            continue
        assert relaxed.probe.propagate()
        relaxed.points = list(filter(None, [engine_point(relaxed.probe, planted.point)]))
        for _ in range(STEPS):
            if not relaxed.lp.step():
                separate_at_random(relaxed, rng)
                feed_wrong_duals(relaxed, rng)
            relaxed.check_rows()
            relaxed.check_root()
        rows += len(relaxed.checked) * len(relaxed.points)
    assert rows > 100
