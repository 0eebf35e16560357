"""Models that were written with another solver's library in mind."""

import os
import shutil
from itertools import product

import pytest

from support.commands import ROOT, run

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


@pytest.fixture
def solve(tmp_path):
    def lines_and_warnings(model, *flags):
        command = ("minizinc", "--solver", ROOT / "solver.msc", "--input-from-stdin", *flags)
        result = run(*command, input=model, env=os.environ | {"HOME": str(tmp_path)})
        assert result.returncode == 0, result.stderr
        lines = [line for line in result.stdout.splitlines() if line[:2] not in ("--", "==")]
        return lines, result.stderr.lower().count("warning")

    return lines_and_warnings


def test_the_booleans_of_nosets(solve):
    model = """include "nosets.mzn"; var set of {2, 4, 5}: s; var set of {}: none;
        constraint set2bools(s)[4] /\\ not set2bools_bit(s, 2) /\\ not set2bools(s, 0..9)[5];
        constraint set2bools({1, 3})[3] /\\ length(setarray2bools([s, none, s])) = 8;
        output [show([v | v in fix(s)])];"""
    assert solve(model, "-a") == (["[4]"], 0)


def test_a_lookup_among_sparse_sets(solve):
    model = """array [0..1] of var set of {5, 70000000}: s; var 0..1: i;
        constraint card(s[i]) = 2 /\\ s[0] subset {5} /\\ min(s[i]) in s[0]; output [show(i)];"""
    assert solve(model, "-a") == (["1"], 0)


@pytest.mark.parametrize(
    ("file", "search", "warnings"),
    [
        ("gecode", "int_search(x, afc_size_max, indomain_max)", 0),
        ("gecode", "int_search(x, random, indomain_max)", 1),
        ("gecode", "int_default_search(input_order, indomain_max)", 0),
        ("gecode", "int_assign(x, indomain_max)", 0),
        ("gecode", "relax_and_reconstruct(x, 50, [3, 3])", 0),
        ("chuffed", "int_search(x, largest_smallest, indomain_max)", 1),
        ("chuffed", "assume([x[1] > 1]) :: warm_start(x, [3, 3])", 1),
        (
            "chuffed",
            "priority_search([range_size(v) | v in x],"
            "[int_search([v], input_order, indomain_max) | v in x], smallest, complete)",
            1,
        ),
        ("globals", "warm_start(x, [3, <>]) :: warm_start(x, [<>, 3])", 0),
        ("globals", "warm_start(x, array1d(0..1, [3, 3])) :: warm_start([x[1] > 1], [])", 1),
        ("globals", "warm_start(x, [3, 3, 3]) :: restart_geometric(0.1, -4)", 2),
    ],
)
def test_annotations(solve, file, search, warnings):
    model = f"""include "{file}.mzn"; array [1..2] of var 1..3: x;
        solve :: {search} satisfy; output [show(x)];"""
    assert solve(model) == (["[3, 3]"], warnings)


COSTS = "[0, 1, 20, 300, 0, 4, 50, 600, 0]"
TOURS = {(2, 3, 1): 55, (3, 1, 2): 920}
SETS = "[{1, 2}, {2, 3}, {3}]"


@pytest.mark.parametrize(
    ("call", "holds"),
    [
        ("among_seq(x, {1}, 2, 1, 1)", lambda a, b, c: (a == 1) != (b == 1) != (c == 1)),
        ("among_seq([v > 1 | v in x], false, 3, 2, 2)", lambda *x: x.count(1) == 2),
        (f"circuit_cost({COSTS}, x, 55)", lambda *x: TOURS.get(x) == 55),
        (f"circuit_cost_array({COSTS}, x, [20, 300, 600], 920)", lambda *x: TOURS.get(x) == 920),
        (f"gecode_circuit_cost({COSTS}, [v - 1 | v in x], 920)", lambda *x: TOURS.get(x) == 920),
        ("gecode_schedule_unary(x, [1, 1, 2])", lambda *x: x in ((1, 2, 3), (2, 1, 3))),
        (
            "gecode_schedule_unary_optional(x, [2, 1, 2], [true, false, true])",
            lambda a, _, c: abs(a - c) == 2,
        ),
        (
            "gecode_schedule_cumulative_optional(x, [1, 1, 1], [2, 2, 2], [v > 1 | v in x], 3)",
            lambda *x: max(x.count(2), x.count(3)) < 2,
        ),
        (
            f"gecode_array_set_element_intersect(array2set(x), {SETS}, {{2}})",
            lambda *x: set(x) == {1, 2},
        ),
        (
            f"gecode_array_set_element_partition(array2set(x), {SETS}, 1..3)",
            lambda *x: set(x) == {1, 3},
        ),
        (
            "array_var_int_element2d_nonshifted(x[1], x[2], array2d(2..3, 1..2, [1, 2, 3, 1]), "
            "x[3])",
            lambda *x: x in ((2, 1, 1), (2, 2, 2), (3, 1, 3), (3, 2, 1)),
        ),
        (
            "not array_var_int_element_nonshifted(x[1], array1d(2..3, [x[2], 1]), x[3])",
            lambda a, b, c: (a, c) not in ((2, b), (3, 1)),
        ),
        (
            "not array_var_bool_element_nonshifted(x[1], array1d(2..2, [x[2] > 1]), x[3] > 1)",
            lambda a, b, c: not (a == 2 and (b > 1) == (c > 1)),
        ),
        (
            "not array_var_set_element2d_nonshifted(x[1], x[2], array2d(1..1, 2..3, [{1}, {2}]), "
            "{x[3]})",
            lambda *x: x not in ((1, 2, 1), (1, 3, 2)),
        ),
    ],
)
def test_predicates(solve, call, holds):
    model = f"""include "gecode.mzn"; include "chuffed.mzn"; include "globals.mzn";
        array [1..3] of var 1..3: x; constraint {call}; output [show(x)];"""
    expected = [str(list(x)) for x in product((1, 2, 3), repeat=3) if holds(*x)]
    assert sorted(solve(model, "-a")[0]) == expected
