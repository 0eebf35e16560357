"""A search hint that cannot be followed gets one warning, and changes no answer."""

import pytest
from listing import printed

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc

MODEL = """var 1..3: x :: output_var; var 1..2: y :: output_var; var set of 1..1: s :: output_var;
    array [1..2] of var int: xs = [x, y]; array [1..1] of int: huge = [2000000000000000000];"""
DOWN = "int_search([x], input_order, indomain_max)"


def read(annotations):
    warnings = []
    text = f"{MODEL} solve :: {annotations} satisfy;"
    return read_flatzinc(text.encode(), warnings.append), warnings


@pytest.mark.parametrize(
    ("hint", "cause"),
    [
        ("warm_start(xs, [])", "differ in length"),
        ("warm_start([], [1])", "differ in length"),
        ("warm_start([s], [])", "differ in length"),
        ("warm_start(xs, [0, 9])", "impossible values"),
        ("warm_start(xs, xs)", "impossible values"),
        ("warm_start([x], huge)", "impossible values"),
        (f"warm_start([x], [{10**30}])", "impossible values"),
        ("warm_start([s], [1..1000000000000])", "impossible values"),
        ("warm_start([x], [1.5])", "an array of integers"),
        ("warm_start([s], [1])", "an array of sets"),
        ("restart_luby(0)", "at least 1"),
        ("restart_constant(-5)", "at least 1"),
        ("restart_linear(x)", "an integer constant"),
        ("restart_geometric(0.5, 10)", "at least 1"),
        ("restart_geometric(1e999, 10)", "finite"),
        ("restart_geometric(1.5, 0)", "at least 1"),
        ("restart_often", "unknown annotation"),
        ("relax_and_reconstruct(xs, 101)", "from 0 to 100"),
        ("relax_and_reconstruct(xs, -1)", "from 0 to 100"),
        ("relax_and_reconstruct(xs, 50, [1])", "differ in length"),
        (f"priority_search(xs, [{DOWN}], smallest, complete)", "differ in length"),
        (f"priority_search([], [{DOWN}], smallest, complete)", "differ in length"),
        ("int_search(xs, smallest)", "takes 3 or 4 arguments, not 2"),
        ("int_search(x, smallest, indomain)", "must be an array"),
        ("int_search(huge, smallest, indomain)", "within -2^60..2^60"),
        ("int_search([s], smallest, indomain)", "an array of integers"),
        ("int_search(xs, 1, indomain)", "such as input_order"),
        ("int_search(xs, smallest_largest, indomain)", "using smallest for"),
        ("int_search(xs, smallest, indomain, lds(3))", "using complete for"),
        ("set_search(xs, smallest, indomain)", "an array of sets"),
        ("set_search([s], best, indomain)", "using input_order for"),
        ("seq_search([1])", "an array of annotations"),
    ],
)
def test_a_bad_hint(hint, cause):
    model, warnings = read(f"{hint} :: seq_search([{hint}])")
    assert [cause in warning for warning in warnings] == [True]
    assert len(set(printed(model))) == 12


@pytest.mark.parametrize(
    "hint",
    [
        "warm_start(xs, [3])",
        "warm_start(xs, [3, 7])",
        f"seq_search([restart_luby(0), {DOWN}])",
        f"priority_search([], [{DOWN}], smallest, complete)",
        "int_assign(xs, indomain_max)",
        "int_default_search(afc_size_max, indomain_max)",
    ],
)
def test_what_can_be_followed_is(hint):
    assert printed(read(hint)[0])[0].startswith("x = 3;")
