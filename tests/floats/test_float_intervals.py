"""Intervals and bounding lines, against points that are computed to 60 digits."""

import math
import random
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product
from math import inf

import pytest
from float_runs import SEEDS

from fzn_hcsp.floats.propagation import intervals
from fzn_hcsp.floats.propagation.curves import CURVES, Entropy, power_curve, power_range
from fzn_hcsp.model.floats import CURVES as NAMES

EXPONENTS = (2.0, 3.0, 4.0, 7.0, 1.0, 0.0, -1.0, -2.0, -3.0, 0.5, 1 / 3, 1.7, -0.5)
LANDMARKS = (0.0, 1.0, -1.0, 2.0, math.pi, math.pi / 2, -math.pi / 2, 3 * math.pi / 2, 1e-9, 40.0)


@pytest.fixture(autouse=True)
def many_digits():
    with localcontext(prec=90):
        yield


def series(x, term, order):
    total = Decimal(0)
    while total + term != total:
        total, term = total + term, -term * x * x / ((order + 1) * (order + 2))
        order += 2
    return total


def sin(x):
    return series(x, x, 1)


def cos(x):
    return series(x, Decimal(1), 0)


def angle(y, x):
    """Of the point (x, y), by an iteration that triples the digits."""
    found = Decimal(math.atan2(y, x))
    for _ in range(2):
        s, c = sin(found), cos(found)
        found += (y * c - x * s) / (x * c + y * s)
    return found


PRECISE = {
    "sqrt": Decimal.sqrt,
    "exp": Decimal.exp,
    "ln": Decimal.ln,
    "log2": lambda x: x.ln() / Decimal(2).ln(),
    "log10": Decimal.log10,
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "asin": lambda x: angle(x, (1 - x * x).sqrt()),
    "acos": lambda x: angle((1 - x * x).sqrt(), x),
    "atan": lambda x: angle(x, Decimal(1)),
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: 1 - 2 / ((2 * x).exp() + 1),
    "asinh": lambda x: (x + (x * x + 1).sqrt()).ln(),
    "acosh": lambda x: (x + (x * x - 1).sqrt()).ln(),
    "atanh": lambda x: ((1 + x) / (1 - x)).ln() / 2,
}


def precise_power(exponent):
    return lambda x: x ** Decimal(exponent) if exponent else Decimal(1)


def value_of(function, x):
    try:
        value = function(Decimal(x))
    except ArithmeticError:
        return None
    return value if value.is_finite() else None


def number(rng):
    if rng.random() < 0.3:
        return rng.choice(LANDMARKS)
    return rng.uniform(-1, 1) * rng.choice((1e-3, 1, 1, 3, 10, 40))


def interval_with_points(rng):
    lo = number(rng)
    lo, hi = sorted((lo, rng.choice((lo, lo + rng.random() * 1e-6, number(rng), number(rng)))))
    points = [lo, hi, *(min(max(rng.uniform(lo, hi), lo), hi) for _ in range(2))]
    points += [x for x in LANDMARKS if lo < x < hi][:3]
    return (-inf if rng.random() < 0.1 else lo, inf if rng.random() < 0.1 else hi), points


def cases():
    yield from (pytest.param(CURVES[name], PRECISE[name], id=name) for name in NAMES)
    yield from (pytest.param(power_curve(n), precise_power(n), id=f"pow{n:.2}") for n in EXPONENTS)


@pytest.mark.parametrize(("curve", "function"), list(cases()))
def test_a_curve_loses_no_point(curve, function):
    rng, checked = random.Random(1), 0
    for _ in range(60 * SEEDS):
        x, points = interval_with_points(rng)
        image, (below, above) = curve.image(x), curve.lines(x, points)
        for point in points:
            if (value := value_of(function, point)) is None:
                continue
            checked += 1
            assert image[0] <= value <= image[1], (x, point)
            near = (math.nextafter(float(value), -inf), math.nextafter(float(value), inf))
            for y in (near, (near[0], inf), (-inf, near[1])):
                lo, hi = curve.preimage(y, x)
                assert lo <= point <= hi, (x, y, point)
            for sign, lines in ((1, below), (-1, above)):
                for slope, offset in lines:
                    if math.isfinite(slope + offset):
                        height = Decimal(slope) * Decimal(point) + Decimal(offset)
                        assert sign * (value - height) >= 0, (x, point, slope, offset)
    assert checked > 30


@pytest.mark.parametrize(("curve", "function"), list(cases()))
def test_a_curve_is_tight_on_a_short_interval(curve, function):
    x = (1.25, 1.26) if value_of(function, 1.25) is not None else (0.25, 0.26)
    ends = sorted(float(value_of(function, end)) for end in x)
    assert curve.image(x) == pytest.approx(ends, rel=1e-12)
    if ends[0] < ends[1]:
        assert curve.preimage(ends, (x[0] - 0.1, x[1] + 0.1)) == pytest.approx(x, rel=1e-10)
    below, above = curve.lines(x, [x[0]])
    gap = min(m * x[0] + c for m, c in above) - max(m * x[0] + c for m, c in below)
    assert 0 <= gap < 1e-10


def test_the_lines_of_an_entropy_lose_no_point():
    rng, curve = random.Random(4), Entropy(CURVES["log2"])
    for _ in range(100 * SEEDS):
        x, points = interval_with_points(rng)
        for sign, lines in zip((1, -1), curve.lines(x, points), strict=True):
            for point, (slope, offset) in product(map(Decimal, points), lines):
                if point > 0 and math.isfinite(slope + offset):
                    height = Decimal(slope) * point + Decimal(offset)
                    assert sign * (point * PRECISE["log2"](point) - height) >= 0, (x, point)


def test_products_and_their_factors_lose_no_point():
    rng = random.Random(2)
    for _ in range(500 * SEEDS):
        (x, xs), (y, ys) = interval_with_points(rng), interval_with_points(rng)
        lo, hi = intervals.product(x, y)
        for a, b in zip(xs, rng.sample(ys, len(ys)), strict=False):
            exact = Fraction(a) * Fraction(b)
            assert lo <= exact <= hi
            near = (
                (math.nextafter(a * b, -inf), math.nextafter(a * b, inf)) if exact else (0.0, 0.0)
            )
            least, most = intervals.factor(near, y, x)
            assert least <= a <= most


def test_a_power_of_two_intervals_loses_no_point():
    rng = random.Random(3)
    for _ in range(200 * SEEDS):
        (x, xs), (y, ys) = interval_with_points(rng), interval_with_points(rng)
        lo, hi = power_range(x, y)
        for a, b in zip(xs, rng.sample(ys, len(ys)), strict=False):
            value = value_of(precise_power(b), a)
            assert value is None or abs(value) > 1e308 or lo <= value <= hi, (x, y, a, b)


def test_an_underflow_is_not_taken_for_zero():
    assert intervals.product((1e-200, 1e-200), (1e-200, 1e-200))[1] > 0
    assert CURVES["exp"].image((-2000.0, -1000.0))[1] > 0
    assert CURVES["exp"].image((-2000.0, -1000.0))[0] == 0
