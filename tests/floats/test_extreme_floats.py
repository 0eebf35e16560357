"""Constraints on numbers of every magnitude. Each holds at a planted point, in doubles."""

import math
import random

import pytest
from float_runs import SEEDS, Writer, solve

from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.float_semantics import FUNCTIONS
from fzn_hcsp.model.floats import CURVES

MAGNITUDES = (
    0.0,
    1.0,
    1.0,
    3.0,
    0.1,
    1e-7,
    1e7,
    1e-15,
    1e15,
    2.0**53,
    1e19,
    1e-160,
    1e160,
    1.7e308,
    5e-324,
)


def planted_model(seed):
    rng, writer, values = random.Random(seed), Writer(), {}

    def number():
        return rng.choice(MAGNITUDES[: rng.choice((5, 9, 99))]) * rng.choice((1, 1, -1))

    def real(value):
        ends = [value + side * abs(number()) for side in (-1, 1)]
        x = writer.real(
            *(end if math.isfinite(end) and rng.random() < 0.6 else None for end in ends)
        )
        values[x] = value
        return x

    whole = rng.choice((0, 2, -3, 10**6, 2**53, 2**59))
    domain = rng.choice((f"{whole - 2}..{whole + 2}", "int"))
    values[writer.converted(writer.variable(domain))] = float(whole)
    if rng.random() < 0.6:
        real(number())
    for _ in range(3):
        name = rng.choice(["sum", "le", "times", "div", "pow", "max", "abs", rng.choice(CURVES)])
        terms = [
            rng.choice([*values, *values, number()])
            for _ in range(1 + (name not in (*CURVES, "abs")))
        ]
        factors, arguments = [number(), number()], [values.get(x, x) for x in terms]
        try:
            is_linear = name in ("sum", "le")
            summands = map(float.__mul__, factors, arguments)
            result = math.fsum(summands) if is_linear else FUNCTIONS[name](*arguments)
        except (ArithmeticError, ValueError):
            continue
        if not math.isfinite(result) or (result == 0 and all(arguments) and name != "abs"):
            continue  # it overflowed, or may have underflowed
        if name == "div" and abs(arguments[1]) < 1e-7 and terms[1] in values:
            continue  # claims overlook a variable that is so nearly zero
        if name == "sum":
            writer.post("float_lin_eq", [*factors, -1.0], [*terms, real(result)], 0.0)
        elif name == "le":
            writer.post("float_lin_le", factors, terms, result)
        else:
            writer.post(f"float_{name}", *terms, real(result))
    return writer, rng.choice(list(values)), values


@pytest.mark.parametrize("batch", range(2 * SEEDS))
def test_nothing_breaks_and_no_claim_is_false(batch):
    solved = 0
    for seed in range(60 * batch, 60 * batch + 60):
        writer, x, values = planted_model(seed)
        try:
            outcome = solve(writer.text(f"minimize {x}" if seed % 2 else "satisfy"), polls=40)
        except InputError as error:
            assert "float out of range" in error.cause
            continue
        solved += bool(outcome.solutions)
        if outcome.status == "complete":
            assert outcome.solutions, seed
            assert outcome.solutions[-1][x] <= values[x] + 2e-6 * max(1, abs(values[x])), seed
    assert solved > 30
