"""The library as a user meets it: the manual, arrays, files, limits and mistakes."""

import doctest
import os
import re
import shutil
import signal
import sys
from itertools import combinations

import numpy as np
import pytest

import fzn_hcsp as hcsp
from support.commands import HCSP, ROOT, run, write_model

MANUAL = (ROOT / "docs" / "reference" / "library.md").read_text()


def test_the_manuals_sessions(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL, re.DOTALL))
    failed, tried = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "library.md", None, 0)
    )
    assert failed == 0 < tried


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_the_manuals_use_of_the_minizinc_package(tmp_path):
    pytest.importorskip("minizinc")
    (script,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    run(HCSP, "register", "--dir", tmp_path, check=True)
    variables = {**os.environ, "HOME": str(tmp_path), "MZN_SOLVER_PATH": str(tmp_path)}
    assert run(sys.executable, "-c", script, env=variables).stdout == "[3, 2, 1]\n"


def test_every_public_name_loads_and_is_in_the_manual():
    for name in set(hcsp.__all__) - {"__version__"}:
        assert getattr(hcsp, name).__name__ == name
        assert re.search(rf"[`.]{name}\b", MANUAL), name
    assert not hasattr(hcsp, "Flattener")


def test_a_model_without_arrays_needs_no_numpy():
    script = """import sys, fzn_hcsp as hcsp
m = hcsp.Model(); x = m.int_var(1, 2); m.add(hcsp.all_different([x, 1]))
print(hcsp.Solver(m).solve().value(x), "numpy" in sys.modules)"""
    assert run(sys.executable, "-c", script).stdout == "2 False\n"


@pytest.mark.parametrize(
    "compute",
    [
        lambda a, x: a.sum(),
        lambda a, x: (a * np.arange(3)).sum(axis=0) - x,
        lambda a, x: np.array([2, -1]) @ a,
        lambda a, x: np.dot(a[0], [1, 2, 3]),
        lambda a, x: np.arange(3) <= a,
        lambda a, x: np.arange(3) >= x,
        lambda a, x: np.int64(2) == x,
        lambda a, x: np.int32(7) // x * a.T,
        lambda a, x: ~(a == x) & (a > 0) | np.True_,
        lambda a, x: (a != 1).sum(axis=1),
        lambda a, x: (a > 0).all(axis=1, keepdims=True),
        lambda a, x: np.any(a < 0),
        lambda a, x: a.max() - a.min(axis=0),
        lambda a, x: np.maximum(a, 2) + abs(-a) % 2,
        lambda a, x: np.diff(a).cumsum(),
        lambda a, x: a[0][x],
        lambda a, x: np.diag(a) == 3,
    ],
)
def test_arrays_compute_as_numpy_does(compute):
    numbers = np.array([[3, -1, 2], [1, 1, 4]])
    model = hcsp.Model()
    a, x = model.int_array((2, 3), -5, 5), model.int_var(2, 2)
    model.add(a == numbers)
    assert np.array_equal(hcsp.Solver(model).solve().value(compute(a, x)), compute(numbers, 2))


def test_long_chains_of_operators():
    model = hcsp.Model()
    bits = model.bool_array(3000)
    either = False
    for bit in bits:
        either |= bit
    model.add([either, sum(bits) <= 1])
    assert hcsp.Solver(model).solve().value(bits).sum() == 1
    assert len(repr(either)) < 200


def pigeons(count):
    model = hcsp.Model()
    sits = model.bool_array((count, count - 1))
    model.add(sits.any(axis=1))
    model.add(~p | ~q for hole in sits.T for p, q in combinations(hole, 2))
    return model


def test_time_limits_leave_signals_alone():
    before = signal.getsignal(signal.SIGALRM), signal.getsignal(signal.SIGINT)
    solver = hcsp.Solver(pigeons(16))
    assert solver.solve(time_limit=0.2).status == hcsp.Status.UNKNOWN
    with pytest.raises(TimeoutError):
        list(solver.solutions(time_limit=0.05))
    with pytest.raises(TimeoutError):
        solver.explain(time_limit=0.05)
    assert (signal.getsignal(signal.SIGALRM), signal.getsignal(signal.SIGINT)) == before


def test_an_interrupt_leaves_the_solver_usable():
    model = pigeons(16)
    flag = model.bool_var()
    solver = hcsp.Solver(model)
    assert not solver.solve(assumptions=[flag & ~flag])
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)  # as for Ctrl-C
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            solver.solve()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
    assert solver.solve(assumptions=[flag, ~flag]).status == hcsp.Status.INFEASIBLE


def test_two_solvers_interleave_and_follow_the_model():
    model = hcsp.Model()
    x = model.int_var(1, 3)
    first, second = hcsp.Solver(model), hcsp.Solver(model, seed=1)
    pairs = list(zip(first.solutions(), second.solutions(), strict=True))
    for results in zip(*pairs, strict=True):
        assert sorted(result.value(x) for result in results) == [1, 2, 3]
    model.add(x > 2)
    assert first.solve().value(x) == 3
    with pytest.raises(ValueError, match="older than a variable"):
        pairs[0][0].value(model.bool_var())


def test_a_file_is_explained_by_its_lines(tmp_path):
    text = """var 1..3: x :: output_var; var 1..3: y; var int: z;
        constraint int_times(x, y, z);
        constraint int_ne(x, y);
        constraint int_le(7, z);
        constraint int_le(1, z);
        solve satisfy;"""
    model = hcsp.Model.from_flatzinc(write_model(tmp_path, text))
    assert hcsp.Solver(model).explain().lines == (2, 3, 4)


def test_a_set_variable_is_a_dictionary_of_conditions(tmp_path):
    text = "var set of {2, 5}: s :: output_var; constraint set_card(s, 1); solve satisfy;"
    model = hcsp.Model.from_flatzinc(write_model(tmp_path, text))
    model.add(~model.outputs["s"][2])
    assert hcsp.Solver(model).solve().value(model.outputs) == {"s": {2: False, 5: True}}


def test_bad_files(tmp_path):
    with pytest.raises(FileNotFoundError):
        hcsp.Model.from_flatzinc(tmp_path / "absent.fzn")
    with pytest.raises(ValueError, match=r"model\.fzn:2: "):
        hcsp.Model.from_flatzinc(write_model(tmp_path, "var 1..2: x;\nconstraint;"))


def test_a_cut_domain_proves_nothing():
    model = hcsp.Model()
    x = model.int_var(2**40, 2**41)
    model.add(x * x >= 5 * x)
    with pytest.warns(RuntimeWarning, match="limited to"):
        assert hcsp.Solver(model).solve().status == hcsp.Status.UNKNOWN


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda m, x, other: bool(x == 1), TypeError, "`x == 1` has no truth value"),
        (lambda m, x, other: 0 <= x <= 3, TypeError, "no truth value"),
        (lambda m, x, other: max(x, 2), TypeError, "no truth value"),
        (lambda m, x, other: x // 0.5, TypeError, "expected an integer, not the float 0.5"),
        (lambda m, x, other: np.ones(2) % x, TypeError, "the float 1.0"),
        (lambda m, x, other: x == "1", TypeError, "not the str '1'"),
        (lambda m, x, other: x // 0, ZeroDivisionError, "no value"),
        (lambda m, x, other: x + 2**61, ValueError, "out of range"),
        (lambda m, x, other: x + other, ValueError, "`x` and `y` belong to different models"),
        (lambda m, x, other: m.add(other == 1), ValueError, "another model"),
        (lambda m, x, other: m.minimize(other), ValueError, "another model"),
        (lambda m, x, other: hcsp.Solver(m).solve().value(other), ValueError, "another model"),
        (lambda m, x, other: hcsp.Solver(m).solve(assumptions=[other > 1]), ValueError, "another"),
        (lambda m, x, other: m.add(x + 1), TypeError, "expected a condition"),
        (lambda m, x, other: m.add(x > 0, x < 2), TypeError, "one constraint or collection"),
        (lambda m, x, other: m.int_var(2, 1), ValueError, "at least one value"),
        (lambda m, x, other: hcsp.table([x], [[1, 2]]), ValueError, "row 0 has 2 values"),
        (lambda m, x, other: hcsp.table([x], {1: 2}), TypeError, "not a mapping"),
        (lambda m, x, other: hcsp.element({5: 1, 7: 2}, x), TypeError, "not a mapping"),
        (lambda m, x, other: hcsp.element(x, 1), TypeError, "expected a sequence, not"),
        (lambda m, x, other: hcsp.disjunctive([x], [1, 2]), ValueError, "differ in length"),
        (lambda m, x, other: hcsp.Solver(m).solve(time_limit=-1), ValueError, "0 or more"),
        (lambda m, x, other: hcsp.Solver(m).solve(time_limit=0).value(x), ValueError, "UNKNOWN"),
    ],
)
def test_mistakes_raise(mistake, kind, message):
    model = hcsp.Model()
    with pytest.raises(kind, match=re.escape(message)):
        mistake(model, model.int_var(0, 5, "x"), hcsp.Model().int_var(0, 5, "y"))
