"""Files with floats through the commands: builtins, answers, flags, extremes and refusals."""

import json
import math
import sys

import pytest
from float_runs import solve

from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.formats.flatzinc.reader import read_any_flatzinc
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.float_semantics import fault_in
from fzn_hcsp.model.floats import FloatSolution
from fzn_hcsp.model.semantics import solution_of
from support.commands import FZN_HCSP, HCSP, run, write_model

X = "var float: x :: output_var;"


def model_of(constraints, goal="satisfy", declarations="var float: y;"):
    items = "".join(f"constraint {each};\n" for each in constraints.split(";") if each)
    return f"{X} {declarations}\n{items}solve {goal};"


def printed(folder, text, *flags):
    result = run(FZN_HCSP, *flags, write_model(folder, text))
    assert result.returncode == 0, result.stderr
    return result.stdout, result.stderr


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("float_plus(x, 1.5, 4.0)", [2.5]),
        ("float_abs(x, 2.0)", [-2, 2]),
        ("float_times(x, x, 2.0)", [-math.sqrt(2), math.sqrt(2)]),
        ("float_div(3.0, x, 0.5)", [6]),
        ("float_div(x, x, 2.0)", []),
        ("float_div(1.0, x, 1e12)", [1e-12]),
        ("float_pow(x, 3.0, -8.0)", [-2]),
        ("float_pow(2.0, x, 10.0)", [math.log2(10)]),
        ("float_pow(x, 0.5, -1.0)", []),
        (
            "float_sin(x, 0.5); float_in(x, 0.0, 7.0)",
            [math.pi / 6, 5 * math.pi / 6, 13 * math.pi / 6],
        ),
        ("float_tan(x, 1.0); float_in(x, 1.0, 5.0)", [5 * math.pi / 4]),
        ("float_ln(x, y); float_le(x, 0.0)", []),
        ("float_exp(x, y); float_le(y, -0.001)", []),
        ("float_times(x, x, y); float_lin_eq([1.0, 1.0], [x, y], -1.0)", []),
        ("float_dom(x, [1.0, 1.0, 2.5, 2.5]); float_ne(x, 1.0)", [2.5]),
        ("float_set_in(x, 0.0..1.0 union 3.0..4.0); float_in(x, 1.0, 3.0)", [1, 3]),
        ("float_set_in(x, {0.5, 7.0}); float_in_reif(x, 0.0, 1.0, false)", [7]),
        ("float_in(x, 1.0, 3.0); float_dom_reif(x, [1.0, 2.0, 2.0, 3.0], false)", []),
        ("float_eq(x, 1.0); float_le_imp(x, 2.0, false)", [1]),
        ("array_float_maximum(3.0, [x, 1.0])", [3]),
        ("array_float_minimum(x, [])", []),
        ("array_float_element(2, [0.5, 0.25], x)", [0.25]),
        ("array_var_float_element_nonshifted(2, [1.0, x], 4.0)", [4]),
        ("float_lt(x, y); float_le(y, x)", []),
        ("float_lt(1e6, x); float_le(x, 1e6)", []),
        ("float_le(0.30000000000000004, x); float_le(x, 0.3)", [0.3]),
        ("float_times(1e150, 1e150, x)", [1e300]),
        ("float_lin_eq([1e-200], [x], 1e-190)", [1e10]),
        ("float_lin_eq([1e200], [x], 3e200)", [3]),
    ],
)
def test_all_solutions_of_a_few_constraints(constraints, expected):
    outcome = solve(model_of(constraints), listing=True)
    assert sorted(s["x"] for s in outcome.solutions) == pytest.approx(expected, rel=1e-8, abs=0)
    assert outcome.status == "complete"


@pytest.mark.parametrize("is_continuous", [False, True])
@pytest.mark.parametrize("x", [-2.5, -2.0, -0.5, 0.0, 0.4, 0.5, 1.5, 3.0])
def test_rounding_to_integers(x, is_continuous):
    declarations = "".join(f"var -9..9: {name} :: output_var;" for name in "abc")
    fixing = f"float_le(x, {x}); float_le({x}, x)" if is_continuous else f"float_eq(x, {x})"
    text = model_of(
        f"float_floor(x, a); float_ceil(x, b); float_round(x, c); {fixing}", "satisfy", declarations
    )
    nearest = math.copysign(math.floor(abs(x) + 0.5), x)
    expected = {"x": x, "a": math.floor(x), "b": math.ceil(x), "c": nearest}
    assert solve(text, listing=True).solutions == [expected]


def test_a_strict_comparison_holds_in_a_narrow_gap():
    [solution] = solve(model_of("float_lt(0.0, x); float_lt(x, 1e-7)")).solutions
    assert 0 < solution["x"] < 1e-7


@pytest.mark.parametrize(
    ("constraints", "declarations", "status"),
    [
        ("float_lin_le([1.0, -0.3], [x, y], 4.5)", "var float: y;", "unbounded"),
        (
            "int2float(k, y); float_lin_le([1.0, -0.3], [x, y], 0.0)",
            "var int: k; var float: y;",
            "unbounded",
        ),
        (
            "float_lin_le([1.0, -1.0], [x, y], 0.0); float_lin_le([-0.9999, 1.0], [x, y], 1.0)",
            "var float: y;",
            "complete",
        ),
        (
            "int2float(k, x); array_float_element(k, [1.0, 2.0], y); float_times(w, w, y)",
            "var int: k; var float: y; var float: w;",
            "complete",
        ),
    ],
)
def test_an_objective_is_unbounded_only_if_it_is(constraints, declarations, status):
    assert solve(model_of(constraints, "maximize x", declarations)).status == status


def test_an_objective_that_grows_along_a_curve_gets_no_claim():
    outcome = solve(model_of("float_times(y, y, x)", "maximize x"), polls=1500)
    assert outcome.solutions and outcome.status == "unsure"


def test_an_unbounded_integer_gets_no_claim_that_rests_on_its_range():
    text = model_of(
        "int2float(k, x); float_le(1e19, y); float_le(y, x)", "satisfy", "var int: k; var float: y;"
    )
    outcome = solve(text, polls=300)
    assert not outcome.solutions and outcome.status != "complete"


def test_the_gap_decides_when_to_stop():
    text = model_of(
        "float_sin(y, s); float_times(s, y, x)", "maximize x", "var 0.0..30.0: y; var float: s;"
    )
    rough, fine = (solve(text, tolerances=Tolerances(gap=gap)) for gap in (0.5, 1e-8))
    assert rough.status == fine.status == "complete"
    assert rough.statistics["lpSolves"] < fine.statistics["lpSolves"]
    assert fine.solutions[-1]["x"] == pytest.approx(26.72224, rel=1e-6)
    assert rough.solutions[-1]["x"] >= 26.72224 / 1.5


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        ("float_search([x], 0.01, input_order, indomain_split, complete)", 1.5),
        ("float_search([x], 0.01, input_order, indomain_reverse_split, complete)", 7.5),
        ("warm_start([x, y], [4.5, 5.0])", 4.5),
    ],
)
@pytest.mark.parametrize("domain", ["1.5..7.5", "{1.5, 3.0, 4.5, 7.5}"])
def test_annotations_choose_the_solution(annotation, expected, domain):
    text = f"""var {domain}: x :: output_var; var float: y;
        constraint float_lin_eq([1.0, 1.0], [x, y], 9.5); solve :: {annotation} satisfy;"""
    assert solve(text).solutions == [{"x": expected}]


@pytest.mark.parametrize(
    ("constraint", "good", "bad"),
    [
        ("float_le(x, 1.0)", 1.0000005, 1.00001),
        ("float_lt(x, 1.0)", 0.9999999999, 1.0),
        ("float_ne(x, 1.0)", 1.0000000001, 1.0),
        ("float_le_reif(x, 1.0, false)", 1.0000000001, 1.0),
        ("float_lt_reif(x, 1.0, false)", 0.9999995, 0.99999),
        ("float_lin_eq([1000.0], [x], 1000.0)", 1.0000005, 0.99999),
        ("float_in_reif(x, 0.0, 1.0, false)", -1e-12, 1.0),
        ("float_in(x, 0.0, 1.0)", -1e-7, -1e-5),
        ("float_sqrt(x, 0.0)", 1e-13, -1e-13),
        ("float_div(0.0, x, 0.0)", 1.0, 0.0),
        ("array_float_element(1, [2.0], x)", 2.0, math.nan),
        ("int2float(2, x)", 2.0, 2.001),
    ],
)
def test_the_check_of_a_solution(constraint, good, bad):
    model = read_any_flatzinc(model_of(constraint, "satisfy", "").encode(), print, None, None)
    faults = [fault_in(model, FloatSolution(solution_of([]), [x]), 1e-6) for x in (good, bad)]
    assert faults[0] is None and faults[1] is not None


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        ("float_le(x, 1e999)", "float out of range"),
        ("float_lin_le([-1e400], [x], 0.0)", "float out of range"),
        ("float_le(x, nan)", "unknown name 'nan'"),
        ("float_lin_eq([1.0], [x, y], 0.0)", "differ in length"),
        ("float_dom(x, [1.0])", "an even number"),
        ("float_le(x, true)", "must be var float, not bool"),
        ("int_le(x, 1)", "must be var int, not var float"),
        ("float_gamma(x, y)", "unknown constraint 'float_gamma'"),
    ],
)
def test_a_bad_constraint_is_located(constraint, cause):
    with pytest.raises(InputError) as error:
        solve(model_of(constraint))
    assert error.value.line == 2 and cause in error.value.cause


SHOWN = """var 0..9: k :: output_var; var 0.0..1e999: x; var float: w;
    array [1..2] of var float: a :: output_array([0..0, 1..2]) = [x, -0.0];
    var bool: b :: output_var = true; constraint int2float(k, w);
    constraint float_lin_le([1.0, -0.25], [x, w], 0.0000001); solve maximize x;"""


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("--learning", "none"), ("-f", "-t", "60000")])
def test_outputs_keep_their_order(tmp_path, flags):
    expected = (
        "k = 9;\na = array2d(0..0,1..2,[2.2500001,0.0]);\nb = true;\n----------\n==========\n"
    )
    assert printed(tmp_path, SHOWN, *flags) == (expected, "")


def test_statistics_and_the_log(tmp_path):
    output, log = printed(tmp_path, SHOWN, "-s", "-v", "-i")
    assert "objective=2.2500001\n" in output and "objectiveBound=2.25000" in output
    assert "search complete" in log


def test_a_continuum_is_not_listed_to_its_end(tmp_path):
    output, warning = printed(tmp_path, model_of("float_in(x, 1.0, 2.0)"), "-a")
    assert output.endswith("----------\n") and "infinitely many other solutions" in warning


def test_an_unbounded_objective(tmp_path):
    assert printed(tmp_path, model_of("", "minimize x")) == ("=====UNBOUNDED=====\n", "")


def test_the_json_form(tmp_path):
    document = {
        "variables": {
            "x": {"type": "float", "domain": [[-math.inf, 1], [2.5, 4.0]]},
            "y": {"type": "float"},
        },
        "arrays": {"a": {"a": [1.0, 1]}},
        "constraints": [
            {"id": "float_lin_eq", "args": ["a", ["x", "y"], 2]},
            {"id": "float_le", "args": [0.0, "y"]},
        ],
        "output": ["x"],
        "solve": {"method": "maximize", "objective": "x"},
    }
    assert printed(tmp_path, json.dumps(document)) == ("x = 1.0;\n----------\n==========\n", "")


@pytest.mark.parametrize(
    "command",
    [(FZN_HCSP, "--proof", "p.drcp"), (HCSP, "cnf")],
    ids=["proof", "cnf"],
)
def test_what_cannot_take_floats_says_so(tmp_path, command):
    result = run(*command, write_model(tmp_path, model_of("float_lt(x, x)")), cwd=tmp_path)
    [line] = result.stderr.splitlines()
    assert result.returncode and "cannot handle a model with floats" in line


def test_a_model_without_floats_loads_none_of_their_code(tmp_path):
    path = write_model(tmp_path, "var 1..3: x; solve :: restart_geometric(1.5, 9) minimize x;")
    result = run(sys.executable, "-X", "importtime", FZN_HCSP, path)
    assert "flat_solver" in result.stderr and "float" not in result.stderr
