"""Set variables and MiniZinc 1's syntax, beyond what each constraint means."""

import pytest
from listing import printed, rows

from fzn_hcsp.formats.flatzinc import read_flatzinc

TWO_SETS = "var set of 1..3: s :: output_var; var set of {0, 2}: t :: output_var;"


def read(text, **receivers):
    return read_flatzinc(text.encode(), pytest.fail, **receivers)


def test_sets_are_printed():
    [solution] = printed(
        read("""
        var set of -1..3: s :: output_var;
        var set of int: none :: output_var = {};
        array [1..4] of var set of int: grid :: output_array([0..1, 1..2]) = [s, 4..5, {}, s];
        array [1..0] of var set of 1..2: empty :: output_array([1..0]);
        constraint set_eq(s, {-1, 2});
        solve satisfy;""")
    )
    assert solution.splitlines()[:-1] == [
        "s = {-1,2};",
        "none = {};",
        "grid = array2d(0..1,1..2,[{-1,2},{4,5},{},{-1,2}]);",
        "empty = array1d(1..0,[]);",
    ]


@pytest.mark.parametrize(
    ("items", "values"),
    [
        ("var set of 2..9: t = s;", [(), (2,)]),
        ("array [1..2] of var set of {1, 5}: a = [{5}, s];", [(), (1,)]),
        ("var set of {1, 3}: t = 1..3;", []),
        ("constraint set_subset(s, 2..1000000000000);", [(), (2,)]),
        ("constraint set_intersect(2..1000000000000, s, {2});", [(1, 2), (2,)]),
        ("constraint array_var_set_element(1, [], s);", []),
        ("var int: x; constraint set_in(x, s); constraint int_ne(x, 2);", [(1,), (1, 2)]),
        ("array [1..2] of var set of 2..3: a; constraint set_eq(a[2], s);", [(), (2,)]),
    ],
)
def test_what_restricts_a_set(items, values):
    found = rows(f"var set of 1..2: s :: output_var; {items} solve satisfy;")
    assert sorted(value for (value,) in found) == values


@pytest.mark.parametrize(
    ("search", "first"),
    [
        ("set_search([s, t], input_order, indomain_min, complete)", ((1, 2), ())),
        ("set_search([s, {1, 3}, 1..2, t], input_order, indomain_max)", ((2, 3), ())),
        ("set_search([s, t], input_order, outdomain_min)", ((), (0, 2))),
        ("set_search([t, s], input_order, outdomain_max)", ((1, 2), ())),
        ("set_search([s, t], first_fail, indomain_min)", ((), (0, 2))),
        ("set_search([t, s], anti_first_fail, indomain_min)", ((1, 2), ())),
        ("set_search([s, t], smallest, indomain_min)", ((), (0, 2))),
        ("seq_search([set_search([t, s], largest, indomain_max)])", ((2, 3), ())),
        ("warm_start([s, t], [{1, 3}, {}])", ((1, 3), ())),
        ("warm_start([s, t], [3..3, {0}])", ((3,), (0,))),
    ],
)
def test_searches_on_sets(search, first):
    two_elements = """var int: m; var int: n;
        constraint set_card(s, m); constraint set_card(t, n); constraint int_plus(m, n, 2);"""
    found = rows(f"{TWO_SETS} {two_elements} solve :: {search} satisfy;")
    assert (found[0], len(found)) == (first, 10)


def test_a_file_of_minizinc_1():
    solutions = printed(
        read("""
        predicate all_different_int(array [int] of var int: x);
        array [1..3] of int: weight = [5, 1, 3];
        array [1..3] of var 1..3: q :: output_array([1..3]);
        var int: first :: output_var = q[1];
        constraint all_different_int(q) :: domain;
        constraint int_lin_ge([weight[1], -1], [q[2], q[3]], 8) :: defines_var(q[2]);
        solve :: int_search([q[3], q[1]], input_order, indomain_max, complete) minimize q[1];""")
    )
    assert solutions == ["q = array1d(1..3,[1,3,2]);\nfirst = 1;\n----------\n"]


@pytest.mark.parametrize(
    ("item", "expected"),
    [
        ("constraint int_le(xs[1], 2);", {}),
        ("constraint all_different_int(xs); constraint int_gt(x, 1);", {}),
        ("var set of 1..2: s;\nvar set of 1..2: t;", {"a set variable": 2}),
        ("array [1..1] of var 1..3: a = [4];", {"a constant outside its domain": 2}),
        ("array [1..2] of var bool: ps;", {"an array of unnamed variables": 2}),
        ("constraint increasing_int([x, 2, x]);", {"the constraint increasing_int": 2}),
        ("constraint set_subset({1}, 1..2);", {"the constraint set_subset": 2}),
        ("constraint at_most_int(1, [2], 2);", {"the constraint at_most_int": 2}),
    ],
)
def test_what_does_not_map_one_to_one_is_recorded(item, expected):
    names, rewritten = {}, {}
    text = f"var 1..3: x; array [1..2] of var int: xs = [x, 2];\n{item} solve satisfy;"
    read(text, names=names, rewritten=rewritten)
    assert (list(names), rewritten) == (["x"], expected)
