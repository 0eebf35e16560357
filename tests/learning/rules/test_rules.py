"""Table 1, rule by rule: the parents imply the result (9), and the result is conflicting (10)."""

from collections import Counter
from itertools import product

import pytest

from support.generators import seeded
from support.probing import decide_on, is_true, open_probe, satisfies
from support.problem import Problem

X, Y1, Y2 = 2, 4, 6  # the engine's variables
VALUES = range(-3, 5)
POINTS = [(0, *values) for values in product(VALUES, repeat=3)]


def probe_with(domains, declared=VALUES):
    """Three variables that were declared wide, and have been narrowed to `domains`."""
    problem = Problem()
    variables = [problem.new_int(declared) for _ in domains]
    probe = open_probe(problem)
    assert probe.propagate()
    for variable, domain in zip(variables, domains, strict=True):
        for value in set(declared) - set(domain):
            decide_on(probe, variable, value, value, inside=False)
    return probe


def link(rng, low, high, is_interval):
    """`low <= high`, or `[low, high]` not within an interval, in either of its two spellings."""
    (u, i), (v, j) = low, high
    if not is_interval:
        return "linear", rng.sample([(u, 1), (v ^ 1, 1)], 2), (j - i,)
    a = rng.randint(-3, 3)
    b = a + rng.randint(0, 3)
    if rng.random() < 0.5:
        return "interval", [(v ^ 1, -j), (u ^ 1, -i)], (-b, -a)
    return "interval", [low, high], (a, b)


def chain_cases(label, left_is_interval, right_is_interval, is_loop, count):
    for rng in seeded(label, count):
        domains = [rng.sample(VALUES, rng.randint(1, 3)) for _ in range(3)]
        shift = (lambda: 0) if is_loop and left_is_interval else (lambda r=rng: r.randint(-1, 1))
        left = link(rng, (Y1, shift()), (X, shift()), left_is_interval)
        right = link(rng, (X, shift()), (Y1 if is_loop else Y2, shift()), right_is_interval)
        for term in (left, right):
            if term[0] == "interval" and rng.random() < 0.8:
                confine_other_end(domains, term)
        first, second, pivot = rng.choice(((left, right, X), (right, left, X ^ 1)))
        rule, result = probe_with(domains).combine(first, second, pivot)
        yield domains, left, right, rule, result


def values_within(term):
    """An interval term's end that is not x, and the values that keep that end within [a, b]."""
    (a, b), (var, offset) = term[2], next(end for end in term[1] if end[0] >> 1 != X >> 1)
    return (var >> 1) - 1, [v for v in VALUES if a <= (-v if var & 1 else v) + offset <= b]


def confine_other_end(domains, term):
    index, values = values_within(term)
    domains[index] = [v for v in domains[index] if v in values] or values[:1] or domains[index]


def within(domains):
    return [(0, *values) for values in product(*domains)]


def pivot_has_no_support(domains, left, right):
    """Each parent alone is possible, and together they leave no x: the conflict of section 3."""
    points = within(domains)
    is_each_possible = all(any(is_true(p, term) for p in points) for term in (left, right))
    return is_each_possible and not any(is_true(p, left) and is_true(p, right) for p in points)


def ends_cross(domains, left, right):
    """Whether R2 would do, on the parents weakened to differences. R3 and R4 assume not."""
    weak = [
        ("linear", [(t[1][0][0], 1), (t[1][1][0] ^ 1, 1)], (t[1][1][1] - t[1][0][1],))
        if t[0] == "interval"
        else t
        for t in (left, right)
    ]
    return not any(satisfies(p, weak[:1]) and satisfies(p, weak[1:]) for p in within(domains))


@pytest.mark.parametrize(
    ("number", "left_is_interval", "right_is_interval", "is_loop"),
    [
        (2, False, False, False),
        (3, False, True, False),
        (4, True, False, False),
        (5, True, True, False),
        (6, True, True, True),
        (8, False, False, True),
    ],
)
def test_chain_rules(number, left_is_interval, right_is_interval, is_loop):
    seen = Counter()
    cases = chain_cases(f"R{number}", left_is_interval, right_is_interval, is_loop, 300)
    for domains, left, right, rule, result in cases:
        case = f"{domains} {left} {right} {result}"
        if number == 8 and rule == 9:  # the two differences can hold together
            assert any(is_true(p, left) and is_true(p, right) for p in POINTS), case
            continue
        assert rule == number, case
        both = [p for p in POINTS if is_true(p, left) and is_true(p, right)]
        assert all(satisfies(point, result) for point in both), case
        seen["sound"] += 1
        if not pivot_has_no_support(domains, left, right):
            continue
        if number in (2, 8) or is_bounds_conflict(domains, left, right):
            assert not any(satisfies(point, result) for point in within(domains)), case
            seen["conflicting"] += 1
    assert seen["sound"] > 100
    assert seen["conflicting"] >= 3


def is_bounds_conflict(domains, left, right):
    """The state in which R3 to R6 are used: an interval's other end lies within its [a, b]."""
    intervals = [values_within(term) for term in (left, right) if term[0] == "interval"]
    is_confined = all(set(domains[index]) <= set(values) for index, values in intervals)
    return is_confined and (len(intervals) == 2 or not ends_cross(domains, left, right))


def test_r7_adds_parities():
    bits = [2, 4, 6, 8, 10]
    points = [(0, *values) for values in product((0, 1), repeat=len(bits))]
    probe = probe_with([(0, 1)] * len(bits), (0, 1))
    for rng in seeded("R7", 200):
        first, second = (
            ("parity", [(v, 1) for v in (X, *rng.sample(bits[1:], 2))], (rng.randint(0, 1),))
            for _ in range(2)
        )
        rule, (result,) = probe.combine(first, second, X)
        assert rule == 7
        for point in points:
            options = [(0, x, *point[2:]) for x in (0, 1)]
            is_supported = any(is_true(p, first) and is_true(p, second) for p in options)
            assert is_true(point, result) == is_supported


def test_r9_eliminates_the_pivot_soundly():
    probe = probe_with([VALUES] * 3)
    for rng in seeded("R9", 300):
        first, second = (
            (
                "linear",
                [
                    (v, rng.randint(1, 4))
                    for v in (x, Y1 ^ rng.randint(0, 1), Y2 ^ rng.randint(0, 1))
                ],
                (rng.randint(-8, 12),),
            )
            for x in (X ^ 1, X)
        )
        rule, (result,) = probe.combine(first, second, X)
        assert rule == 9
        assert all(var >> 1 != X >> 1 for var, _ in result[1])
        assert all(is_true(p, result) for p in POINTS if is_true(p, first) and is_true(p, second))


def test_r9_scales_divides_and_rounds():
    probe = probe_with([range(-20, 21)] * 3, range(-20, 21))
    first = "linear", [(X ^ 1, 2), (Y1, 2)], (1,)
    second = "linear", [(X, 3), (Y2, 6)], (1,)
    assert probe.combine(first, second, X) == (9, [("linear", [(Y1, 1), (Y2, 2)], (0,))])


def test_r9_declines_to_overflow():
    probe = probe_with([VALUES] * 3)
    first = "linear", [(X ^ 1, 2**40 + 1), (Y1, 2**40)], (0,)
    second = "linear", [(X, 2**40), (Y2, 2**40 + 1)], (0,)
    assert probe.combine(first, second, X)[0] == 0
