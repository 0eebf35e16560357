"""Each builtin, as read and judged, against its meaning in Python."""

import itertools
import operator

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.semantics import check_solution, solution_of

MAX = 2**60


def quotient(x, y):
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def is_power(x, y, z):
    return z == x**y if y >= 0 else x != 0 and z == quotient(1, x**-y)


# The variables are x, y, z over -3..3 and the Booleans p, q, r, passed in order of first use.
REIFIABLE = {
    "int_eq(x, y)": operator.eq,
    "int_ne(x, y)": operator.ne,
    "int_le(x, y)": operator.le,
    "int_lt(x, y)": operator.lt,
    "int_lin_eq([2, -3], [x, y], 1)": lambda x, y: 2 * x - 3 * y == 1,
    "int_lin_ne([2, -3], [x, y], 1)": lambda x, y: 2 * x - 3 * y != 1,
    "int_lin_le([2, -3, 1], [x, y, 2], 1)": lambda x, y: 2 * x - 3 * y + 2 <= 1,
    "int_lin_le([], [], -1)": lambda: False,
    "bool_eq(p, q)": operator.eq,
    "bool_ne(p, q)": operator.ne,
    "bool_not(p, q)": operator.ne,
    "bool_le(p, q)": operator.le,
    "bool_lt(p, q)": operator.lt,
    "bool_clause([p, q], [r])": lambda p, q, r: p or q or not r,
    "bool_clause([], [])": lambda: False,
    "bool_lin_eq([2, -1], [p, q], x)": lambda p, q, x: 2 * p - q == x,
    "bool_lin_ne([2, -1], [p, q], x)": lambda p, q, x: 2 * p - q != x,
    "bool_lin_le([2, -1], [p, q], 0)": lambda p, q: 2 * p <= q,
    "set_in(x, {-3, -1, 0, 2})": lambda x: x in (-3, -1, 0, 2),
    "set_in(x, -1..1)": lambda x: abs(x) <= 1,
    "set_in(x, 1..0)": lambda x: False,
}
CONNECTIVES = {
    "bool_and(p, q)": operator.and_,
    "bool_or(p, q)": operator.or_,
    "bool_xor(p, q)": operator.xor,
    "array_bool_and([p, q, r])": lambda p, q, r: p and q and r,
    "array_bool_or([p, q, r])": lambda p, q, r: p or q or r,
    "array_bool_xor([p, q, r])": lambda p, q, r: p ^ q ^ r,
    "array_bool_and([])": lambda: True,
    "array_bool_or([])": lambda: False,
    "array_bool_xor([])": lambda: False,
}
PLAIN = {
    "int_plus(x, y, z)": lambda x, y, z: x + y == z,
    "int_times(x, y, z)": lambda x, y, z: x * y == z,
    "int_div(x, y, z)": lambda x, y, z: y != 0 and quotient(x, y) == z,
    "int_mod(x, y, z)": lambda x, y, z: y != 0 and x - y * quotient(x, y) == z,
    "int_pow(x, y, z)": is_power,
    "int_pow_fixed(x, 2, z)": lambda x, z: x * x == z,
    "int_min(x, y, z)": lambda x, y, z: min(x, y) == z,
    "int_max(x, y, z)": lambda x, y, z: max(x, y) == z,
    "int_abs(x, y)": lambda x, y: abs(x) == y,
    "bool2int(p, x)": operator.eq,
    "array_int_minimum(x, [y, z])": lambda x, y, z: x == min(y, z),
    "array_int_maximum(x, [y, z])": lambda x, y, z: x == max(y, z),
    "array_int_maximum(x, [])": lambda x: False,
    "array_int_element(x, [3, -1], y)": lambda x, y: (x, y) in ((1, 3), (2, -1)),
    "array_bool_element(x, [true, false], p)": lambda x, p: (x, p) in ((1, 1), (2, 0)),
    "array_var_int_element(x, [y, 0], z)": lambda x, y, z: (x, z) in ((1, y), (2, 0)),
    "array_var_bool_element(x, [p, q], r)": lambda x, p, q, r: (x, r) in ((1, p), (2, q)),
    "fzn_all_different_int([x, y, 1, z])": lambda x, y, z: len({x, y, 1, z}) == 4,
    "fzn_alldifferent_except([x, y, 1], {0, 2})": lambda x, y: (
        1 not in (x, y) and (x != y or x in (0, 2))
    ),
    "fzn_all_different_int([])": lambda: True,
}


def accepts(model, values):
    try:
        check_solution(model, solution_of(list(values)))
    except InternalError:
        return False
    return True


def assert_means(call, meaning):
    names = [letter for letter in call.partition("(")[2].replace("true", "") if letter in "xyzpqrc"]
    kinds = ["-3..3" if name in "xyz" else "bool" for name in names]
    declarations = "".join(f"var {kind}: {name};" for kind, name in zip(kinds, names, strict=True))
    model = read_flatzinc(f"{declarations} constraint {call}; solve satisfy;".encode(), pytest.fail)
    for values in itertools.product(*[(0, 1) if k == "bool" else range(-3, 4) for k in kinds]):
        assert accepts(model, values) == bool(meaning(*values)), values


def controlled(call, suffix):
    return call.replace("(", f"{suffix}(")[:-1] + ", c)"


@pytest.mark.parametrize("call", PLAIN | REIFIABLE | CONNECTIVES)
def test_unconditional(call):
    assert_means(call, (PLAIN | REIFIABLE | CONNECTIVES)[call])


@pytest.mark.parametrize("call", REIFIABLE | CONNECTIVES)
def test_reified_and_half_reified(call):
    holds = (REIFIABLE | CONNECTIVES)[call]
    assert_means(controlled(call, "_imp"), lambda *v: not v[-1] or holds(*v[:-1]))
    for suffix in ["_reif", ""] if call in CONNECTIVES else ["_reif"]:
        assert_means(controlled(call, suffix), lambda *v: v[-1] == bool(holds(*v[:-1])))


@pytest.mark.parametrize(
    ("call", "holds"),
    [
        (f"int_times({2**32}, {2**32}, 0)", False),
        (f"int_times({2**30}, {-(2**30)}, {-MAX})", True),
        (f"int_pow(2, 60, {MAX})", True),
        ("int_pow(2, 64, 0)", False),
        ("int_pow(2, 128, 0)", False),
        (f"int_pow(-2, {MAX}, 0)", False),
        (f"int_pow(-1, {MAX - 1}, -1)", True),
        (f"int_lin_eq([16], [{MAX}], 0)", False),
        (f"int_lin_le([{2**62 - 1}], [{MAX}], 0)", False),
        (f"int_lin_eq([{2**62 - 1}, {2**62 - 1}], [{MAX}, {1 - MAX}], {2**62 - 1})", True),
    ],
)
def test_nothing_wraps(call, holds):
    model = read_flatzinc(f"constraint {call}; solve satisfy;".encode(), pytest.fail)
    assert accepts(model, []) == holds


@pytest.mark.parametrize(
    ("values", "message"), [([3], "on line 3"), ([4], "outside its domain"), ([], "0 values for 1")]
)
def test_the_first_fault_is_named(values, message):
    text = b"""var 1..3: x;
        constraint int_le(x, 3);
        constraint int_le(x, 2);
        constraint int_le(x, 1);
        solve satisfy;"""
    with pytest.raises(InternalError, match=message):
        check_solution(read_flatzinc(text, pytest.fail), solution_of(values))
