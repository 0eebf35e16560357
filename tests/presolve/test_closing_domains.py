"""Inferred bounds lose no solution, and a made-up bound is always reported."""

import random

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.semantics import check_solution, solution_of
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.finite_domains import ClosedModel

MAX = 2**60


def read(declarations, calls):
    constraints = "".join(f"constraint {call};" for call in calls)
    return read_flatzinc(f"{declarations}{constraints}solve satisfy;".encode(), pytest.fail)


def closed(model):
    return ClosedModel(model, Settings(strengthens=False))


def is_within_domains(model, values):
    try:
        check_solution(model, solution_of(values))
    except InternalError as error:
        return "outside its domain" not in str(error)
    return True


@pytest.mark.parametrize(
    ("calls", "lo", "hi", "is_cut"),
    [
        ("int_eq(u, x)", -2, 5, False),
        ("int_le(x, u); int_lt(u, y)", -2, 3, False),
        ("int_lin_eq([2, -3, 1], [u, x, y], 1)", -4, 7, False),
        ("int_lin_le([-3, 1], [u, y], 0); int_lin_le([2, 0], [u, u], 9)", 1, 4, False),
        ("bool_lin_eq([7, -2], [true, p], u)", 5, 7, False),
        ("int_plus(x, y, u)", 0, 9, False),
        ("int_plus(u, y, x)", -6, 3, False),
        ("int_times(x, y, u)", -8, 20, False),
        ("int_times(u, y, x)", -1, 2, False),
        ("int_times(u, x, y)", -4, 4, False),
        ("int_times(u, u, x)", -5, 5, False),
        ("int_div(x, y, u)", -5, 5, False),
        ("int_div(u, y, x)", -24, 24, False),
        ("int_mod(x, y, u)", -2, 3, False),
        ("int_pow(y, x, u)", 0, 1024, False),
        ("int_pow(x, y, u)", -625, 625, False),
        ("int_abs(x, u)", 0, 5, False),
        ("int_abs(u, y)", -4, 4, False),
        ("int_min(x, y, u)", -2, 4, False),
        ("int_max(x, y, u)", 2, 5, False),
        ("array_int_maximum(y, [u, x]); array_int_minimum(x, [u])", -2, 4, False),
        ("array_int_minimum(u, [x, y, 3])", -2, 3, False),
        ("array_var_int_element(y, [x, 9, y], u)", -2, 9, False),
        ("array_int_element(u, [1, 2, 3], x)", 1, 3, False),
        ("set_in(u, {-7, 8})", -7, 8, False),
        (f"set_in(u, {-MAX}..{MAX})", -MAX, MAX, False),
        ("int_eq_imp(u, x, true)", -2, 5, False),
        ("int_eq_reif(u, x, p)", -MAX, MAX, True),
        ("int_eq_reif(u, x, false)", -MAX, MAX, True),
        ("int_le(u, x)", -MAX, 5, True),
        ("int_times(u, x, x)", -MAX, MAX, True),
        ("int_pow(y, 1000000, u)", 0, MAX, True),
        (f"int_times(y, {MAX}, u)", MAX, MAX, True),
    ],
)
def test_inferred_bounds(calls, lo, hi, is_cut):
    model = read("var int: u; var -2..5: x; var 2..4: y; var bool: p;", calls.split(";"))
    result = closed(model)
    assert result.is_cut == is_cut
    probes = [is_within_domains(result.model, [u, 0, 2, 0]) for u in (lo - 1, lo, hi, hi + 1)]
    assert probes == [False, True, True, False]


def test_a_bounded_model_is_left_alone():
    model = read("var 1..9: x;", ["int_le(x, 3)"])
    assert not closed(model).is_cut
    assert is_within_domains(model, [9])


def test_no_bound_is_inferred_from_a_cut():
    model = read("var int: u; var int: v;", ["int_lin_eq([4, -1], [u, v], 0)"])
    assert closed(model).is_cut
    assert is_within_domains(closed(model).model, [MAX, MAX])


@pytest.mark.parametrize("order", [1, -1])
def test_a_long_chain_closes_in_either_order(order):
    declarations = "var 0..1: v0;" + "".join(f"var int: v{i};" for i in range(1, 501))
    calls = [f"int_plus(v{i}, 1, v{i + 1})" for i in range(500)]
    assert not closed(read(declarations, calls[::order])).is_cut


def test_an_endless_ascent_is_cut_short():
    model = read("var int: u; var int: v;", ["int_le(0, u)", "int_lt(u, v)", "int_lt(v, u)"])
    assert closed(model).is_cut


def random_definition(rng, values):
    """A constraint on one more variable, written `{}`, and a value for it that satisfies it."""
    (i, x), (j, y) = rng.choices(list(enumerate(values)), k=2)
    a, b = (rng.choice([-1, 1]) * rng.randint(1, 2 ** rng.choice([2, 30, 61])) for _ in "ab")
    options = [
        (f"int_plus(v{i}, v{j}, {{}})", x + y),
        (f"int_plus(v{i}, {{}}, v{j})", y - x),
        (f"int_times(v{i}, v{j}, {{}})", x * y),
        (f"int_abs(v{i}, {{}})", abs(x)),
        (f"int_abs({{}}, v{i})", -x if x >= 0 else None),
        (f"int_min(v{i}, v{j}, {{}})", min(x, y)),
        (f"array_int_maximum({{}}, [v{i}, v{j}])", max(x, y)),
        (f"array_var_int_element(2, [v{i}, v{j}], {{}})", y),
        (f"int_lt(v{i}, {{}})", x + 1),
        (f"int_lin_eq([{a}, {b}, -1], [v{i}, v{j}, {{}}], 0)", a * x + b * y),
        (f"int_lin_le([{abs(a)}, {b}], [{{}}, v{i}], 7)", (7 - b * x) // abs(a)),
    ]
    if y != 0:
        quotient = abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)
        options.append((f"int_div(v{i}, v{j}, {{}})", quotient))
        options.append((f"int_div({{}}, v{j}, v{i})", x * y + (abs(y) - 1) * (x * y > 0)))
        options.append((f"int_mod(v{i}, v{j}, {{}})", x - y * quotient))
        options.append((f"int_times({{}}, v{j}, v{i})", quotient if x % y == 0 else None))
    if 0 <= y < 64:
        options.append((f"int_pow(v{i}, v{j}, {{}})", x**y))
    return rng.choice([(call, v) for call, v in options if v is not None and abs(v) <= MAX])


def test_a_planted_solution_survives():
    """It lies on the bounds, often beyond 2^53, where rounding the wrong way would lose it."""
    rng = random.Random(1)
    for _ in range(3000):
        values = [rng.randint(-(2**bits), 2**bits) for bits in rng.choices([1, 3, 29, 55, 59], k=3)]
        declarations = "".join(
            f"var {value - rng.choice([0, 0, 2])}..{value + rng.choice([0, 0, 2])}: v{i};"
            for i, value in enumerate(values)
        )
        calls = []
        for number in range(3, 9):
            call, value = random_definition(rng, values)
            declarations += f"var int: v{number};"
            calls.append(call.format(f"v{number}"))
            values.append(value)
        rng.shuffle(calls)
        model = read(declarations, calls)
        check_solution(model, solution_of(values))
        assert is_within_domains(closed(model).model, values), (declarations, calls, values)
