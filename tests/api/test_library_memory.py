"""Under a cap on memory the library raises MemoryError, gives the memory back, and goes on."""

import ctypes
import json
import sys
from pathlib import Path

import pytest

import fzn_hcsp as hcsp
from fzn_hcsp.allocation.guard import guarded, guarded_solver
from fzn_hcsp.model.flatten.flat_builder import FlatBuilder
from support.commands import run

STARVING = Path(__file__).with_name("starving.py")
ROOMS = (4, 7, 12, 20, 33)  # megabytes


@pytest.mark.skipif(not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="needs Linux and glibc")
@pytest.mark.parametrize(
    ("case", "place"),
    [
        ("reading", "model_in"),
        ("restating", "model_in"),
        ("cutting", "Part"),
        ("building", "Builder"),
        ("loading", "start"),
        ("posting", "start"),
        ("searching", "advance"),
        ("explaining", "is_refuted"),
        ("stepping", "is_satisfiable"),
    ],
)
def test_the_process_outlives_each_failure(tmp_path, case, place):
    result = run(sys.executable, STARVING, case, tmp_path, *ROOMS)
    assert (result.returncode, result.stderr) == (0, "")
    attempts = [json.loads(line) for line in result.stdout.splitlines()]
    assert len(attempts) == len(ROOMS) and all(attempt["stack"] for attempt in attempts)
    assert any(place in name for attempt in attempts for name in attempt["stack"])
    assert attempts[-1]["kept"] < ROOMS[-1] / 10


def test_no_failure_of_pythons_own_allocations_is_swallowed():
    pytest.importorskip("_testcapi")
    result = run(sys.executable, STARVING.with_name("failing_allocations.py"))
    assert (result.returncode, result.stderr) == (0, "")
    unharmed, *others = result.stdout.split()
    assert set(others) == {unharmed, "MemoryError"}


@pytest.mark.parametrize(
    ("message", "raised"),
    [("lns.so: failed to map segment from shared object", MemoryError), ("no lns", ImportError)],
)
def test_a_module_that_does_not_fit_is_a_lack_of_memory(message, raised):
    def load():
        raise ImportError(message)

    with pytest.raises(raised):
        guarded(load)


def test_a_broken_solver_is_never_called_again():
    calls = []

    class Failing:
        def __init__(self, model):
            pass

        def next_solution(self):
            calls.append(self)
            raise MemoryError

    next_solution = guarded_solver(Failing, object()).next_solution
    for _ in range(2):
        with pytest.raises(MemoryError):
            next_solution()
    assert len(calls) == 1


def test_half_a_definition_is_not_kept(monkeypatch):
    def fail(*arguments):
        raise MemoryError

    model = hcsp.Model()
    x, y = model.int_var(2, 3), model.int_var(2, 3)
    solver = hcsp.Solver(model)
    assert solver.solve()
    translation = solver._translation
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(FlatBuilder, "condition", fail)
        solver.solve(assumptions=[x * y == 5])
    assert solver.solve(assumptions=[x * y == 5]).status == hcsp.Status.INFEASIBLE
    assert solver._translation is not translation
