"""Random expressions of two floats and an integer. No sampled point may beat what is claimed."""

import math
import random

import pytest
from float_runs import SEEDS, Writer, solve

from fzn_hcsp.model.floats import CURVES

OPERATIONS = {
    **{name: getattr(math, name.replace("ln", "log")) for name in CURVES},
    "abs": abs,
    "times": lambda x, y: x * y,
    "div": lambda x, y: x / y,
    "pow": math.pow,
    "max": max,
}


class Expressions:
    def __init__(self, seed):
        self.rng, self.writer = random.Random(seed), Writer()
        self.ranges = [(lo := self.rng.choice((-3, -1, 0, 0.5)), lo + 3.5) for _ in range(2)]
        self.names = [self.writer.real(*ends) for ends in self.ranges]
        self.names.append(self.writer.converted(self.writer.variable("1..3")))
        self.steps = []
        for _ in range(4):
            self.add_step()

    def add_step(self):
        rng, z = self.rng, self.writer.real()
        x, y = rng.choices(self.names, k=2)
        name = rng.choice(
            ["sum", "sum", "times", "times", "pow", "div", rng.choice(list(OPERATIONS))]
        )
        name = rng.choice(CURVES) if rng.random() < 0.25 else name
        if name == "sum":
            a, b, c = (rng.choice((-2.0, -0.3, 0.0, 1.0, 1.5)) for _ in range(3))
            self.writer.post(
                "float_lin_eq", *(([a, b, -1.0], [x, y, z]) if b else ([a, -1.0], [x, z])), -c
            )
            self.steps.append((lambda p, q: a * p + b * q + c, [x, y]))
        else:
            y = rng.choice((y, 2.0, 3.0, 0.5, -1.0)) if name == "pow" else y
            arguments = [x] if name in (*CURVES, "abs") else [x, y]
            self.writer.post(f"float_{name}", *arguments, z)
            self.steps.append((OPERATIONS[name], arguments))
        self.names.append(z)

    def samples(self, count):
        for _ in range(count):
            point = [
                self.rng.choice((*ends, *[self.rng.uniform(*ends)] * 4)) for ends in self.ranges
            ]
            values = dict(zip(self.names, [*point, self.rng.randint(1, 3)], strict=False))
            try:
                for z, (function, arguments) in zip(self.names[3:], self.steps, strict=True):
                    values[z] = function(*(values.get(x, x) for x in arguments))
            except (ArithmeticError, ValueError):
                continue
            if max(map(abs, values.values())) < 1e6:
                yield values


@pytest.mark.parametrize("batch", range(3 * SEEDS))
def test_no_sample_beats_a_proved_optimum(batch):
    proved = 0
    for seed in range(15 * batch, 15 * batch + 15):
        model = Expressions(seed)
        samples, (*_, x, y, z) = list(model.samples(300)), model.names
        limit = float(samples[0][x]) if samples else 0.0
        total = model.writer.real(-1e4, 1e4)
        model.writer.post("float_le", x, limit)
        model.writer.post("float_lin_eq", [1.0, -0.5, -1.0], [z, y, total], 0.0)
        outcome = solve(model.writer.text(f"minimize {total}"), polls=500)
        costs = [cost for s in samples if s[x] <= limit and abs(cost := s[z] - s[y] / 2) < 1e4]
        assert outcome.status != "unbounded"
        if outcome.status == "complete" and costs:
            proved += 1
            assert outcome.solutions, seed
            assert outcome.solutions[-1][total] <= min(costs) + 2e-6 * max(1, abs(min(costs))), seed
    assert proved >= 8


@pytest.mark.parametrize("batch", range(3 * SEEDS))
def test_equations_with_a_planted_solution_are_solved(batch):
    for seed in range(500 + 15 * batch, 515 + 15 * batch):
        model = Expressions(seed)
        for planted in list(model.samples(50))[:1]:
            for z in model.names[-2:]:
                model.writer.post("float_eq", z, float(planted[z]))
            assert solve(model.writer.text(), polls=3000).solutions, seed
