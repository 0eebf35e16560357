"""Models whose integers determine their floats, against enumeration with fractions."""

import math
import operator
import random
from fractions import Fraction
from itertools import product

import pytest
from float_runs import SEEDS, Writer, solve

import fzn_hcsp.floats.solver

COMPARISONS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le, "lt": operator.lt}
BINARY = {"times": operator.mul, "div": operator.truediv, "min": min, "max": max}


class Draw:
    """Each float comes with the function of the integers that it is."""

    def __init__(self, seed):
        self.rng, self.writer = random.Random(seed), Writer()
        self.domains = [range(lo := self.rng.randint(-3, 1), lo + 4) for _ in range(3)]
        self.integers = [self.writer.variable(f"{d[0]}..{d[-1]}") for d in self.domains]
        self.floats = [
            (self.writer.converted(x), lambda values, at=at: Fraction(values[at]))
            for at, x in enumerate(self.integers)
        ]
        for _ in range(self.rng.randint(1, 4)):
            self.floats.append(self.new_float())
        self.sample = [self.rng.choice(domain) for domain in self.domains]
        self.tests = [self.new_test() for _ in range(self.rng.randint(1, 2))]

    def decimal(self):
        return Fraction(self.rng.randint(-25, 25), self.rng.choice((1, 3, 4, 10, 10, 100)))

    def sum(self):
        terms = [(self.decimal(), *self.rng.choice(self.floats)) for _ in range(2)]
        factors, names, _ = map(list, zip(*terms, strict=True))
        return factors, names, lambda values: sum(a * f(values) for a, _, f in terms)

    def new_float(self):
        rng, post, z = self.rng, self.writer.post, self.writer.real()
        (x, f), (y, g) = rng.choices(self.floats, k=2)
        kind = rng.choice(("sum", "sum", "abs", "pow", "table", "element", *BINARY))
        if kind == "sum":
            (factors, names, total), limit = self.sum(), self.decimal()
            post("float_lin_eq", [*factors, -1.0], [*names, z], limit)
            return z, lambda values: total(values) - limit
        if kind == "abs":
            post("float_abs", x, z)
            return z, lambda values: abs(f(values))
        if kind == "pow":
            post("float_pow", x, float(exponent := rng.choice((-1, 0, 2))), z)
            return z, lambda values: f(values) ** exponent
        if kind in BINARY:
            post(f"float_{kind}", x, y, z)
            return z, lambda values: BINARY[kind](f(values), g(values))
        constants = [(c := self.decimal(), lambda _, c=c: c) for _ in range(3)]
        items = dict(enumerate(constants if kind == "table" else [(x, f), constants[0], (y, g)], 1))
        post("array_var_float_element", self.integers[0], [name for name, _ in items.values()], z)
        return z, lambda values: items[values[0]][1](values)

    def new_test(self):
        """Its limit is often met exactly."""
        (factors, names, total), name = self.sum(), self.rng.choice(list(COMPARISONS))
        try:
            limit = total(self.sample)
        except (ZeroDivisionError, KeyError):
            limit = self.decimal()
        b = self.writer.variable("bool") if self.rng.random() < 0.6 else "true"
        self.writer.post(f"float_lin_{name}_reif", factors, names, limit, b)
        return b, lambda values: COMPARISONS[name](total(values), limit)

    def solutions(self):
        for values in product(*self.domains):
            try:
                found = {name: f(values) for name, f in [*self.floats, *self.tests]}
            except (ZeroDivisionError, KeyError):
                continue
            if all(holds(values) for b, holds in self.tests if b == "true"):
                found.pop("true", None)
                yield dict(zip(self.integers, values, strict=True)) | found


@pytest.fixture(params=["rescaled", "mixed"])
def method(request, monkeypatch):
    """The general method must get these right too."""
    if request.param == "mixed":
        monkeypatch.setattr(fzn_hcsp.floats.solver, "are_all_determined", lambda *_: False)
        monkeypatch.setattr(fzn_hcsp.floats.solver, "grid_in", lambda *_: None)
    return request.param


@pytest.mark.parametrize("batch", range(4 * SEEDS))
def test_each_solution_is_listed_once(batch, method):
    for seed in range(40 * batch, 40 * batch + 40):
        draw = Draw(seed)
        outcome = solve(draw.writer.text(), listing=True)
        found = sorted(outcome.solutions, key=lambda s: [s[x] for x in draw.integers])
        expected = [{name: float(value) for name, value in s.items()} for s in draw.solutions()]
        assert outcome.status == "complete", seed
        assert found == [pytest.approx(each, rel=1e-12, abs=1e-12) for each in expected], seed


@pytest.mark.parametrize("batch", range(2 * SEEDS))
def test_the_optimum_is_found(batch, method):
    for seed in range(1000 + 40 * batch, 1040 + 40 * batch):
        draw = Draw(seed)
        z, (goal, best) = (
            draw.floats[-1][0],
            draw.rng.choice([("minimize", min), ("maximize", max)]),
        )
        outcome = solve(draw.writer.text(f"{goal} {z}"))
        values = [float(solution[z]) for solution in draw.solutions()]
        assert outcome.status == "complete", seed
        expected = [pytest.approx(best(values), rel=1e-6, abs=1e-6)] if values else []
        assert [solution[z] for solution in outcome.solutions[-1:]] == expected, seed


def two_integers(comparison, factors, limit, domain="0..3"):
    writer = Writer()
    xs = [writer.converted(writer.variable(domain)) for _ in factors]
    writer.post(f"float_lin_{comparison}", factors, xs, limit)
    return writer


@pytest.mark.parametrize(
    ("factors", "limit", "expected"),
    [
        ([0.1, 0.2], 0.3, {(1, 1), (3, 0)}),
        ([0.1, 0.2], 0.1 + 0.2, {(1, 1), (3, 0)}),
        ([0.1, 0.2], 1000.3 - 1000, {(1, 1), (3, 0)}),
        ([1 / 3, 1 / 7], 1 + 2 / 7, {(3, 2)}),
        ([math.sqrt(2), math.sqrt(8)], math.sqrt(18), {(1, 1), (3, 0)}),
        ([0.1, 0.2], 0.3000001, set()),
    ],
)
def test_numbers_mean_what_was_written(factors, limit, expected):
    outcome = solve(two_integers("eq", factors, limit).text(), listing=True)
    assert (outcome.status, outcome.method) == ("complete", "RescaledSolver")
    assert {(s["v0"], s["v2"]) for s in outcome.solutions} == expected


@pytest.mark.parametrize("name", ["sqrt", "ln", "sin", "atanh", "acosh", "exp"])
def test_a_function_of_one_integer_is_tabulated_where_it_is_defined(name):
    writer = Writer()
    x, y = writer.converted(writer.variable("-2..3")), writer.real()
    writer.post(f"float_{name}", x, y)
    expected = {}
    for value in range(-2, 4):
        try:
            expected[value] = getattr(math, name.replace("ln", "log"))(value)
        except ValueError:
            pass
    outcome = solve(writer.text(), listing=True)
    assert (outcome.status, outcome.method) == ("complete", "RescaledSolver")
    assert {s["v0"]: s[y] for s in outcome.solutions} == expected


def test_hidden_integers_do_not_repeat_a_solution(method):
    text = """var 0..2: a; var 0..2: b; var float: x; var float: y; var float: z :: output_var;
        constraint int2float(a, x); constraint int2float(b, y);
        constraint float_lin_eq([0.5, 0.5, -1.0], [x, y, z], 0.0); solve satisfy;"""
    outcome = solve(text, listing=True)
    assert sorted(s["z"] for s in outcome.solutions) == [0, 0.5, 1, 1.5, 2]
    assert outcome.status == "complete"
