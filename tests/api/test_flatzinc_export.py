"""An exported model has the same solutions: for us, for the proof checker, and for Gecode."""

import re
import shutil

import numpy as np
import pytest

import fzn_hcsp as hcsp
from support.commands import FZN_HCSP, HCSP, ROOT, run
from support.generators import seeded
from support.library_globals import CASES, random_case

needs_gecode = pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="needs Gecode")
both_forms = pytest.mark.parametrize("portable", [False, True])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.fzn"


def our_solutions(path):
    model = hcsp.Model.from_flatzinc(path)
    values = (found.value(list(model.outputs.values())) for found in hcsp.Solver(model).solutions())
    return sorted(tuple(int(x) for item in found for x in np.ravel(item)) for found in values)


def gecodes_solutions(path):
    """Of the scalar outputs. Solutions that differ only in other variables count as one."""
    result = run("fzn-gecode", "-a", path)
    assert (result.returncode, result.stderr) == (0, "")
    names = re.findall(r"(\w+) :: output_var", path.read_text())
    text = result.stdout.replace("true", "1").replace("false", "0")
    found = [dict(re.findall(r"(\w+) = (-?\d+);", part)) for part in text.split("-" * 10)[:-1]]
    return sorted({tuple(int(values[name]) for name in names) for values in found})


def exported_cases(name, path, portable, count):
    """The solutions that the file should have, each time that it is written."""
    for rng in seeded(f"export {name}", count):
        model, _, p, truths = random_case(rng, name)
        wanted = rng.random() < 0.7
        model.add(p if wanted else ~p)
        model.to_flatzinc(path, portable=portable)
        yield [point for point in truths if truths[point] == wanted]


@both_forms
@pytest.mark.parametrize("name", CASES)
def test_each_global_is_read_back(name, portable, path):
    for expected in exported_cases(name, path, portable, 6):
        assert our_solutions(path) == expected, path.read_text()


@needs_gecode
@pytest.mark.parametrize("name", CASES)
def test_gecode_reads_each_global(name, path):
    for expected in exported_cases(name, path, True, 3):
        assert gecodes_solutions(path) == expected, path.read_text()


EVERY_FORM = """
var bool: p :: output_var; var bool: q :: output_var; var 0..3: x :: output_var;
var -2..2: y :: output_var; var bool: r :: output_var;
constraint {};
solve satisfy;
"""
FORMS = """int_eq_imp(x, y, r); int_lt_reif(x, y, false); int_lin_ne_imp([2, 1], [x, y], 2, p)
    bool_lin_eq([1, 2], [p, q], x); bool_not(p, q); bool_xor(p, q, r); bool_le_reif(p, q, r)
    bool_and(p, q); bool_or_imp(p, q, r); array_bool_and([p, q], r); array_bool_or([p, q])
    array_bool_xor([p, q, r]); array_bool_xor_reif([p, q], r); array_bool_xor_imp([p, q], r)
    bool_clause_imp([p], [q], r); bool2int(p, x); int_plus(x, y, 1); int_div(x, y, 1)
    int_min(x, y, 1); int_abs(y, x); array_int_minimum(1, [x, y]); set_in_imp(x, {1, 3}, p)
    array_bool_element(x, [true, false], p); array_var_int_element(x, [y, 1, x], 1); set_in(x, {})
    int_lin_eq([1, 1], [x, y], 2) :: domain; hcsp_subcircuit([x, y], 1); hcsp_circuit([x, y], 1)
    hcsp_inverse([x, y], [y, x], 0, 1); hcsp_regular([x], [1, y], 2, [2, 0, 1, 1])"""


@both_forms
@pytest.mark.parametrize("constraint", re.split(r"; |\n +", FORMS))
def test_a_loaded_model_is_written_again(constraint, portable, path):
    path.write_text(EVERY_FORM.format(constraint))
    expected = our_solutions(path)
    hcsp.Model.from_flatzinc(path).to_flatzinc(path, portable=portable)
    assert our_solutions(path) == expected
    if portable and shutil.which("fzn-gecode"):
        assert gecodes_solutions(path) == expected


def test_arrays_keep_their_names_and_shapes(path):
    model = hcsp.Model()
    grid, flags = model.int_array((2, 3), 0, 9, "grid"), model.bool_array(2, "flags")
    model.add([grid == np.arange(6).reshape(2, 3), flags[0], flags.sum() == 1])
    model.to_flatzinc(path)
    assert run(FZN_HCSP, path).stdout.replace(" ", "").splitlines()[:2] == [
        "grid=array2d(1..2,1..3,[0,1,2,3,4,5]);",
        "flags=array1d(1..2,[true,false]);",
    ]


def test_any_text_becomes_a_name_of_its_own(path):
    names = ["x", "x", "var", "2 < é;\nsolve", "X_0", "X_1", "a[1]", "a[1]", "x_1", None, "_"]
    model = hcsp.Model()
    xs = [model.int_var(0, 20, name) for name in names]
    model.add([xs[0] * xs[1] == 0, *(x == value for value, x in enumerate(xs))])
    model.to_flatzinc(path)
    assert our_solutions(path) == [tuple(range(len(names)))]


@both_forms
def test_holes_in_a_wide_domain_are_not_listed(portable, path):
    model = hcsp.Model()
    x = model.int_var(-(10**9), 10**9, "x")
    model.add([x != 5, (x != 7) & (x != 3), abs(x - 5) <= 2])
    model.to_flatzinc(path, portable=portable)
    assert path.stat().st_size < 2000
    assert our_solutions(path) == [(4,), (6,)]


def test_open_and_empty_domains_are_kept(path):
    for domain, expected in ("int", [(2,)]), ("1..0", []), ("1..5000 union 9000..9001", [(2,)]):
        path.write_text(f"var {domain}: x :: output_var; constraint int_eq(x, 2); solve satisfy;")
        hcsp.Model.from_flatzinc(path).to_flatzinc(path)
        assert our_solutions(path) == expected


@both_forms
def test_the_optimum_is_certified(portable, path):
    model = hcsp.Model()
    starts, used = model.int_array(4, 0, 9, "start"), model.bool_array(4, "used")
    tasks = [
        model.interval_var(s, d, present=p)
        for s, d, p in zip(starts, (4, 3, 2, 4), used, strict=True)
    ]
    model.add([hcsp.no_overlap(tasks), *(task.end <= 9 for task in tasks)])
    model.maximize(used @ [5, 3, 1, 5])
    model.to_flatzinc(path, portable=portable)
    assert hcsp.Solver(hcsp.Model.from_flatzinc(path)).solve().objective == 10
    proof = path.with_suffix(".drcp")
    assert run(FZN_HCSP, "--proof", proof, path).stdout.endswith("==========\n")
    checked = run(HCSP, "check", path, proof)
    assert checked.returncode == 0 and "10" in checked.stdout


def test_a_model_that_cannot_be_flattened_leaves_the_file_alone(path):
    model = hcsp.Model.from_flatzinc(shutil.copy(ROOT / "examples" / "coins.fzn", path))
    before = path.read_text()
    model.add(model.outputs["coins"].sum() * 2**60 * 2**60 == model.int_var(0, 5), "huge")
    with pytest.raises(ValueError, match="huge: .*out of range"):
        model.to_flatzinc(path)
    assert path.read_text() == before


def test_soft_constraints_and_several_objectives(path):
    model = hcsp.Model()
    x, y = model.int_var(0, 5, "x"), model.int_var(0, 3, "y")
    model.add(x <= 2, weight=10)
    model.maximize(x, -(6 // y))
    model.to_flatzinc(path)
    loaded = hcsp.Model.from_flatzinc(path)
    assert hcsp.Solver(loaded).solve().value(loaded.outputs) == {"x": 2, "y": 3}
    with pytest.raises(ValueError, match="several objectives"):
        model.to_flatzinc(path, portable=True)


def test_hints_and_strategies_lead_the_search(path):
    for steer, expected in [
        (lambda model, x: model.add_hint(x, 6), "x = 6;"),
        (lambda model, x: model.add_decision_strategy([x], choose="indomain_max"), "x = 9;"),
    ]:
        model = hcsp.Model()
        steer(model, model.int_var(0, 9, "x"))
        model.to_flatzinc(path)
        result = run(FZN_HCSP, path)
        assert (result.stdout.splitlines()[0], result.stderr) == (expected, "")


def test_a_loaded_set_becomes_booleans(path):
    path.write_text("var set of 1..2: s :: output_var; constraint set_card(s, 1); solve satisfy;")
    hcsp.Model.from_flatzinc(path).to_flatzinc(path)
    assert list(hcsp.Model.from_flatzinc(path).outputs) == ["s_has_1", "s_has_2"]
    assert our_solutions(path) == [(0, 1), (1, 0)]


def test_a_conditional_conjunction_is_plain_clauses(path):
    for build in lambda p, q: p & ~q, lambda p, q: 2 * p - q == 2, lambda p, q: q - p < 0:
        model = hcsp.Model()
        b, p, q = model.bool_array(3)
        model.add(b.implies(build(p, q)))
        model.to_flatzinc(path)
        assert re.findall(r"constraint (\w+)", path.read_text()) == ["bool_clause"] * 2
        assert [x for x in our_solutions(path) if x[0]] == [(1, 1, 0)]
