"""Set variables and MiniZinc 1's syntax, beyond what each constraint means."""

import pytest
from listing import printed, rows

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from support.running import solve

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
        ("set_search([t, s], anti_first_fail, indomain_min)", ((1,), (0,))),
        ("set_search([s, t], smallest, indomain_min)", ((1,), (0,))),
        ("seq_search([set_search([t, s], largest, indomain_max)])", ((3,), (2,))),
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


def test_the_booleans_of_a_set_have_names():
    names = {}
    read("var set of {-1, 7}: s; var 1..3: x; var set of int: t = s; solve satisfy;", names=names)
    assert list(names) == ["x", "s{-1}", "s{7}", "t{-1}", "t{7}"]
    assert names["s{-1}"] == names["t{-1}"] != names["s{7}"]


@pytest.mark.parametrize("kind", ["int", "-1000000000..1000000000"])
@pytest.mark.parametrize(
    ("call", "count"),
    [
        ("set_subset(u, s)", 9),
        ("set_superset(s, u)", 9),
        ("set_eq(s, u)", 4),
        ("set_union(s, {5}, u)", 4),
        ("set_union(u, {7}, s)", 4),
        ("set_intersect(s, 0..1000000000, u)", 4),
        ("set_diff(s, {7}, u)", 4),
        ("set_diff(u, {5}, s)", 8),
        ("set_symdiff(u, {5}, s)", 4),
        ("array_var_set_element(2, [{5}, s], u)", 4),
    ],
)
def test_a_set_costs_only_the_elements_that_constraints_leave_possible(kind, call, count):
    text = f"""var set of {{7, 900000000}}: s :: output_var;
        var set of {kind}: u :: output_var; var set of {kind}: v :: output_var;
        constraint set_eq(v, u); constraint {call}; solve satisfy;"""
    assert len(rows(text)) == count


def test_membership_is_decided_before_the_integer_is():
    text = """var set of {1, 500, 9000}: s; var {1, 2, 500}: x; var bool: b :: output_var;
        constraint set_in_reif(x, s, b); constraint set_subset_reif(s, {9000}, true);
        solve :: bool_search([b], input_order, indomain_max) satisfy;"""
    outcome = solve(text)
    assert (outcome.solutions, outcome.statistics["failures"]) == ([{"b": False}], 0)


@pytest.mark.parametrize(
    ("search", "first"),
    [
        # t has more possible elements, but fewer that are undecided.
        ("first_fail, indomain_min", ((), (0, 1, 2, 3, 9))),
        ("anti_first_fail, indomain_min", ((4, 5), (0, 1, 2))),
        ("smallest, indomain_min", ((4,), (0, 1, 2, 3))),
        ("largest, indomain_max", ((6,), (0, 1, 2, 9))),
        ("input_order, indomain_median", ((4, 5), (0, 1, 2))),
    ],
)
def test_a_set_is_selected_anew_by_its_undecided_elements(search, first):
    text = f"""var set of 4..6: s :: output_var; var set of {{0, 1, 2, 3, 9}}: t :: output_var;
        var int: m; var int: n; constraint set_subset(0..2, t);
        constraint set_card(s, m); constraint set_card(t, n); constraint int_plus(m, n, 5);
        solve :: set_search([s, t], {search}) satisfy;"""
    assert rows(text)[0] == first


def test_sets_with_no_annotation_get_a_suggested_order():
    text = f"{TWO_SETS} var set of 0..3: u; constraint set_union(s, t, u); solve {{}} satisfy;"
    suggested = read(text.replace("{}", "")).plan
    [phase] = suggested.phases
    assert (suggested.is_suggested, len(phase.operands), phase.choice) == (True, 5, "indomain_max")
    annotated = read(text.replace("{}", ":: set_search([t], input_order, indomain)")).plan
    assert (annotated.is_suggested, len(annotated.phases)) == (False, 1)
