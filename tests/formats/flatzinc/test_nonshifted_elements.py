"""The `_nonshifted` elements, in FlatZinc that has lost the index sets."""

import pytest
from listing import rows

from fzn_hcsp.model.errors import InputError

KINDS = {  # the type, and six items
    "int": ("int", [4, 9, 2, 7, 5, 3]),
    "bool": ("bool", [True, False, False, True, True, False]),
    "set": ("set of int", [(1,), (), (1, 900), (2,), (900,), (1, 2)]),
}


def solutions(kind, bounds, shape=""):
    declared, items = KINDS[kind]
    spelt = [set(item) or "{}" if kind == "set" else item for item in items]
    indices = "ij"[: len(bounds)]
    text = "".join(f"var {b}: {i} :: output_var;" for i, b in zip(indices, bounds, strict=True))
    shown = shape and f":: output_array([{shape}])"
    name = f"array_var_{kind}_element{'2d' if len(bounds) == 2 else ''}_nonshifted"
    text += f"""var {declared}: y :: output_var;
        array [1..6] of var {declared}: a {shown} = [{",".join(map(str, spelt)).lower()}];
        constraint {name}({",".join(indices)}, a, y); solve satisfy;"""
    return sorted(rows(text))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("bounds", "shape", "cells"),
    [
        (["2..3"], "", {(2,): 1, (3,): 2}),
        (["-3..9"], "", {(n + 1,): n for n in range(6)}),
        (["-2..3"], "", {(n - 2,): n for n in range(6)}),
        (["1..2"], "0..5", {(1,): 1, (2,): 2}),
        (["0..1", "2..4"], "", {(n // 3, n % 3 + 2): n for n in range(6)}),
        (["1..1", "0..9"], "0..2, 5..6", {(1, 5): 2, (1, 6): 3}),
    ],
)
def test_the_index_sets_are_recovered(kind, bounds, shape, cells):
    items = KINDS[kind][1]
    assert solutions(kind, bounds, shape) == [(*at, items[n]) for at, n in cells.items()]


@pytest.mark.parametrize("bounds", [["0..2"], ["1..2", "1..2"]])
def test_index_sets_are_not_guessed(bounds):
    with pytest.raises(InputError, match="does not tell the index sets"):
        solutions("int", bounds)
