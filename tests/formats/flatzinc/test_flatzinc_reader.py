"""What the reader makes of good FlatZinc."""

import itertools
import signal
import subprocess
import sys

import pytest

from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.output import render_solution
from fzn_hcsp.model.errors import InternalError
from fzn_hcsp.model.semantics import check_solution, solution_of

X, Y = 1, 3  # the operands of the first two variables
TWO_VARIABLES = "var 1..3: x; var 1..3: y; array [1..2] of var int: xs = [x, y];"


def read(text):
    return read_flatzinc(text.encode(), pytest.fail)


def read_with_warnings(text):
    warnings = []
    return read_flatzinc(text.encode(), warnings.append), warnings


def solutions(declarations, count=1):
    """The assignments from -1..9 to `count` variables that the model allows."""
    model = read(f"{declarations} solve satisfy;")
    found = []
    for values in itertools.product(range(-1, 10), repeat=count):
        try:
            check_solution(model, solution_of(list(values)))
        except InternalError:
            continue
        found.append(values[0] if count == 1 else values)
    return found


@pytest.mark.parametrize(
    ("declarations", "values"),
    [
        ("var bool: x;", [0, 1]),
        ("var int: x;", list(range(-1, 10))),
        ("var -0x1..0o2: x;", [-1, 0, 1, 2]),
        ("var {7, 1, 3, 2, 7}: x;", [1, 2, 3, 7]),
        ("var 7..8 union 1..4 union 6..0 union 2..3: x;", [1, 2, 3, 4, 7, 8]),
        ("var 1..0 union 5..4: x;", []),
        ("array [1..1] of var {1, 3}: a;", [1, 3]),
        ("var int: x; array [1..2] of int: a = [5, 6]; constraint int_eq(x, a[2]);", [6]),
        ("array[1..2]of set of int:a=[{1},3..4]; var int:x; constraint set_in(x,a[2]);", [3, 4]),
        ("var {}: x;", []),
        ("var 1..0: x;", []),
        ("var 1..5: x; var 3..8: y = x;", [3, 4, 5]),
        ("var int: x; var {2, 4}: y = x;", [2, 4]),
        ("var {1, 2, 4, 6, 7}: x; var {2, 3, 4, 7, 9}: y = x;", [2, 4, 7]),
        ("var {1, 3}: x; var {2, 4}: y = x;", []),
        ("var {1, 3}: x; var 2..1: y = x;", []),
        ("var 1..0: x; var {0, 1, 3}: y = x;", []),
        ("var 1..5: x; var int: y = x; var 2..2: z = y;", [2]),
        ("var 1..5: x; array [1..2] of var {2, 4, 6}: xs = [x, 6];", [2, 4]),
        ("var 1..5: x; var 1..3: y = 2; constraint int_lt(x, y);", [1]),
        ("var int: x; int: k = 4; set of int: s = {4, 6}; constraint set_in(x, s);", [4, 6]),
        ("var int: x; array [1..2] of int: a = [5, 6]; constraint array_int_element(2,a,x);", [6]),
        ("float: f = 1.5e3; array [1..2] of set of int: s = [{}, 1..2]; var bool: x;", [0, 1]),
        ("predicate p(array [int, int] of var float: a, var set of 1..2: s); var 1..1: _x;", [1]),
    ],
)
def test_domains(declarations, values):
    assert solutions(declarations) == values


@pytest.mark.parametrize("declaration", ["var 1..3: y = 4;", "array [1..1] of var {1,3}: a = [2];"])
def test_a_constant_outside_its_domain_leaves_an_empty_variable(declaration):
    model = read(f"{declaration} solve satisfy;")
    for value in range(-1, 6):
        with pytest.raises(InternalError, match="outside its domain"):
            check_solution(model, solution_of([value]))


def test_many_names_stay_distinct():
    count = 5000
    declarations = "".join(f"var int: x{i};" for i in range(count))
    names = ",".join(f"x{i}" for i in range(count))
    model = read(f"{declarations} solve :: int_search([{names}], smallest, indomain) satisfy;")
    assert model.plan.phases[0].operands == [2 * i + 1 for i in range(count)]


def test_rendering():
    model = read(f"""
        var int: x :: output_var;
        var bool: p :: output_var;
        var int: big :: output_var = {-(2**60)};
        array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [x, 0, 10, x];
        array [1..2] of var bool: ps :: output_array([1..2]) = [p, false];
        array [1..0] of var int: none :: output_array([1..2, 1..0]) = [];
        array [1..0] of var bool: nothing :: output_array([{{}}]) = [];
        solve satisfy;""")
    assert render_solution(model, solution_of([-907, 1])).decode().splitlines(keepends=True) == [
        "x = -907;\n",
        "p = true;\n",
        f"big = {-(2**60)};\n",
        "grid = array2d(0..1,-1..0,[-907,0,10,-907]);\n",
        "ps = array1d(1..2,[true,false]);\n",
        "none = array2d(1..2,1..0,[]);\n",
        "nothing = array1d(1..0,[]);\n",
        "----------\n",
    ]


@pytest.mark.parametrize(
    ("goal", "direction", "objective"),
    [("satisfy", 0, 0), ("minimize y", 1, Y), ("maximize x", -1, X), ("minimize k", 1, 14)],
)
def test_objective(goal, direction, objective):
    model = read(f"int: k = 7; {TWO_VARIABLES} solve {goal};")
    assert (model.direction, model.objective) == (direction, objective)


def test_search_annotations():
    plan = read(f"""{TWO_VARIABLES}
        solve :: seq_search([
            int_search(xs, first_fail, indomain, complete),
            warm_start_array([warm_start(xs, [3, 1])]),
            seq_search([bool_search([y, true], dom_w_deg, outdomain_max), seq_search([])])
        ]) satisfy;""").plan
    assert [(phase.operands, phase.selection, phase.choice) for phase in plan.phases] == [
        ([X, Y], "first_fail", "indomain_min"),
        ([Y, 2], "dom_w_deg", "outdomain_max"),
    ]
    assert plan.warm_start == [(X, 3), (Y, 1)]
    assert plan.restarts is None


def test_a_variable_may_share_its_name_with_an_annotation():
    text = "var 1..3: largest; solve :: int_search([largest], largest, indomain_max) satisfy;"
    (phase,) = read(text).plan.phases
    assert (phase.operands, phase.selection) == ([X], "largest")


@pytest.mark.parametrize(
    ("annotation", "schedule"),
    [
        ("restart_none", ("none", 1, 1.0)),
        ("restart_constant(5)", ("constant", 5, 1.0)),
        ("restart_linear(6)", ("linear", 6, 1.0)),
        ("restart_luby(1)", ("luby", 1, 1.0)),
        ("restart_geometric(1.5, 100)", ("geometric", 100, 1.5)),
        ("restart_geometric(2, 3)", ("geometric", 3, 2.0)),
        ("restart_geometric(growth, 3)", ("geometric", 3, 1.25)),
    ],
)
def test_restarts(annotation, schedule):
    restarts = read(f"float: growth = 1.25; solve :: {annotation} satisfy;").plan.restarts
    assert (restarts.kind, restarts.scale, restarts.base) == schedule


def test_each_unknown_annotation_gets_one_warning():
    model, warnings = read_with_warnings("""
        var 1..3: x :: odd :: var_is_introduced :: is_defined_var :: mzn_path("a\\"b");
        constraint int_le(x, 2) :: odd([inner(1)]) :: defines_var(x) :: ctx_pos :: domain;
        solve :: odd :: seq_search([lns(x), int_search([x], best, nicest), lns]) satisfy;""")
    assert warnings == [
        "ignoring the unknown annotation 'odd'",
        "ignoring the unknown annotation 'lns'",
        "using input_order for the unknown annotation 'best'",
        "using indomain_min for the unknown annotation 'nicest'",
    ]
    (phase,) = model.plan.phases
    assert (phase.selection, phase.choice) == ("input_order", "indomain_min")


@pytest.mark.parametrize(
    "text",
    [
        b"\xef\xbb\xbfvar 1..3: x :: output_var;\nsolve satisfy;\n",
        b"var 1..3: x :: output_var;\r\nsolve satisfy;\r\n",
        b'% caf\xe9 \x00 "\nvar 1..3: x :: output_var :: mzn_path("\xff\x00%");solve satisfy;%',
        b"var\t1 .. 3:x::output_var;solve satisfy;",
    ],
)
def test_spellings_of_one_file(text):
    model = read_flatzinc(text, pytest.fail)
    assert render_solution(model, solution_of([2])) == b"x = 2;\n----------\n"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_a_signal_interrupts_a_huge_array():
    """The array never closes, so a reader that reached its end would raise something else."""
    text = b"array [1..1] of int: a = [" + b"1," * 10_000_000

    def interrupt(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        with pytest.raises(TimeoutError) as caught:
            signal.setitimer(signal.ITIMER_REAL, 0.01)
            read_flatzinc(text, pytest.fail)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert not any("syntax" in entry.name for entry in caught.traceback)


def test_reading_imports_nothing_slow():
    script = """
import sys
slow = {"lark", "re", "typing", "enum", "dataclasses", "collections", "json", "gzip", "bisect"}
for name in slow:
    sys.modules.pop(name, None)
import fzn_hcsp.formats.source, fzn_hcsp.formats.output
import fzn_hcsp.presolve.bounds, fzn_hcsp.model.semantics
fzn_hcsp.formats.flatzinc.reader.read_flatzinc(b"var bool: p :: output_var; solve satisfy;", print)
print(sorted(slow & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("[]\n", "")
