"""Steering a search, watching it and stopping it, in this process and in others."""

import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from test_library_use import pigeons

import fzn_hcsp as hcsp
from fzn_hcsp.incremental import solver as incremental
from support.commands import run

PLACES = pytest.mark.parametrize("workers", [None, 1, 2])


def ruler(count):
    """Solutions come at once. With 16 marks, a proof never does."""
    model = hcsp.Model()
    marks = model.int_array(count, 0, count**3, "mark")
    model.add([marks[0] == 0, marks[:-1] < marks[1:]])
    model.add(hcsp.all_different(b - a for a, b in combinations(marks, 2)))
    model.minimize(marks[-1])
    return model, marks


def child_of(solver):
    return solver._kept[0].searcher.resting[0].process


def test_hints_are_tried_first():
    model = hcsp.Model()
    x = model.int_array(5, 0, 9)
    model.add(hcsp.all_different(x))
    solver = hcsp.Solver(model)
    for values in [7, 2, 9, 0, 4], [1, 8, 3, 6, 5]:
        model.add_hint(x, values)
        assert solver.solve().value(x).tolist() == values
        assert next(solver.solutions()).value(x).tolist() == values
    model.clear_hints()
    model.add_hint(x, [3, 3, 99, 8, 7])
    assert solver.solve().value(x)[[0, 3, 4]].tolist() == [3, 8, 7]


def test_a_strategy_gives_the_order():
    model = hcsp.Model()
    x, y = model.int_var(0, 2), model.int_var(0, 1)
    solver = hcsp.Solver(model)
    assert solver.solve().value([x, y]) == [0, 0]
    model.add_decision_strategy([y], choose="indomain_max")
    model.add_decision_strategy([x])
    assert solver.solve().value([x, y]) == [0, 1]
    assert [r.value(3 * y + x) for r in solver.solutions()] == [3, 4, 5, 0, 1, 2]
    model.maximize(x)
    assert [result.objective for result in solver.solutions()] == [0, 1, 2]


@PLACES
def test_callbacks_and_the_log_follow_the_search(workers):
    model, marks = ruler(8)
    lengths, bounds, lines = [], [], []
    result = hcsp.Solver(model, workers=workers, log=lines.append).solve(
        on_solution=lambda found: lengths.append(found.value(marks[-1])), on_bound=bounds.append
    )
    assert (result.status, lengths[-1], bounds[-1]) == (hcsp.Status.OPTIMAL, 34, 34)
    assert lengths == sorted(set(lengths), reverse=True) and bounds == sorted(set(bounds))
    assert sum("solution" in line for line in lines) == len(lengths) > 1
    assert lines[-1].endswith("optimal     objective 34  bound 34  gap 0.0%")


def test_a_gap_ends_the_search_with_no_claim_of_optimality():
    result = hcsp.Solver(ruler(16)[0]).solve(gap=0.96)
    assert result.status == hcsp.Status.FEASIBLE
    assert 0 < result.objective - result.bound <= 0.96 * result.objective


@PLACES
def test_stop_from_a_callback_keeps_the_best(workers):
    model, marks = ruler(16)
    solver = hcsp.Solver(model, workers=workers)
    result = solver.solve(on_solution=lambda found: solver.stop())
    assert (result.status, result.value(marks[-1])) == (hcsp.Status.FEASIBLE, result.objective)
    model.add(marks[1] < 0)
    assert solver.solve().status == hcsp.Status.INFEASIBLE


def test_stop_ends_a_listing_quietly():
    model = hcsp.Model()
    model.bool_array(40)
    solver = hcsp.Solver(model)
    assert len([solver.stop() for _ in solver.solutions()]) == 1


def test_threads_search_in_processes_of_their_own_until_stopped():
    solvers = [hcsp.Solver(ruler(16)[0], seed=seed) for seed in range(2)]
    searching = threading.Barrier(3, timeout=120)

    def solve(solver):
        is_first = iter([True])
        return solver.solve(on_solution=lambda _: next(is_first, False) and searching.wait())

    with ThreadPoolExecutor(2) as pool:
        results = pool.map(solve, solvers)
        try:
            searching.wait()
        finally:
            for solver in solvers:
                solver.stop()
    assert [result.status for result in results] == [hcsp.Status.FEASIBLE] * 2
    assert not any(type(s._kept[0].searcher) is incremental.IncrementalSolver for s in solvers)


def test_a_child_finds_what_this_process_does():
    model, marks = ruler(7)
    here, there = (hcsp.Solver(model, workers=workers).solve() for workers in (0, 1))
    assert np.array_equal(here.value(marks), there.value(marks))
    assert here.statistics["nodes"] == there.statistics["nodes"] > 0


@PLACES
def test_an_interrupt_does_not_lose_the_best_solution(workers):
    model, marks = ruler(16)
    solver, seen = hcsp.Solver(model, workers=workers), []

    def interrupt_soon(found):
        seen.append(found.objective)
        if len(seen) == 1:
            signal.setitimer(signal.ITIMER_REAL, 0.05, 10)

    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)  # as for Ctrl-C
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.solve(on_solution=interrupt_soon)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    best = solver.last_result
    assert best.status == hcsp.Status.FEASIBLE and best.value(marks[-1]) <= seen[-1]
    assert solver.solve(assumptions=[marks[1] < 0]).status == hcsp.Status.INFEASIBLE


def test_a_team_refutes_and_lists():
    assert hcsp.Solver(pigeons(8), workers=2).solve().status == hcsp.Status.INFEASIBLE
    model = hcsp.Model()
    model.bool_array(3)
    assert len(list(hcsp.Solver(model, workers=2).solutions())) == 8


def test_a_lost_child_is_an_error_and_is_replaced():
    model, marks = ruler(16)
    solver = hcsp.Solver(model, workers=1)
    assert not solver.solve(assumptions=[marks[1] < 0])
    child = child_of(solver)
    with pytest.raises(RuntimeError, match="ended unexpectedly"):
        solver.solve(on_solution=lambda found: child.kill())
    assert not solver.solve(assumptions=[marks[1] < 0])
    assert child_of(solver) is not child


def test_an_error_in_the_child_names_its_constraint():
    model = hcsp.Model()
    x = model.int_array(40, -(2**60), 2**60)
    model.add((x * 2**60 * 3).sum() == 1, "sum")
    with pytest.raises(ValueError, match="^sum: .*too large"):
        hcsp.Solver(model, workers=1).solve()


def test_no_child_outlives_a_killed_parent():
    """The output ends only once every process that shares it has ended."""
    script = """import os, fzn_hcsp as hcsp
model = hcsp.Model()
marks = [model.int_var(0, 4000) for _ in range(16)]
model.add(hcsp.all_different(b - a for i, a in enumerate(marks) for b in marks[i + 1 :]))
model.minimize(hcsp.maximum(marks))
kill = lambda found: found.statistics["propagations"] > 500_000 and os.kill(os.getpid(), 9)
hcsp.Solver(model, workers=2).solve(on_solution=kill)"""
    assert run(sys.executable, "-c", script).returncode == -signal.SIGKILL


def test_a_local_cluster_lists_every_solution():
    pytest.importorskip("distributed")
    model = hcsp.Model()
    x = model.int_array(4, 0, 3)
    model.add(hcsp.all_different(x))
    results = hcsp.Solver(model, cluster="local", workers=1).solutions()
    assert len({tuple(result.value(x)) for result in results}) == 24


def test_a_bad_address_is_a_connection_error():
    pytest.importorskip("distributed")
    with pytest.raises(ConnectionError, match="address is empty"):
        list(hcsp.Solver(hcsp.Model(), cluster="").solutions())


def clashes():
    model = hcsp.Model()
    x, y = model.int_var(0, 9, "x"), model.int_var(0, 9, "y")
    rules = [x >= 5, x <= 3, x <= 4, y >= 0]
    model.add(rules)
    return model, rules, y


def texts(findings):
    return [sorted(map(str, finding.constraints)) for finding in findings]


def test_conflicts_and_repairs():
    model, rules, y = clashes()
    solver, both = hcsp.Solver(model), [y > 5, y < 5]
    assert sorted(texts(solver.conflicts())) == [["x <= 3", "x >= 5"], ["x <= 4", "x >= 5"]]
    assert texts(solver.repairs()) == [["x >= 5"]]
    assert texts(solver.repairs(trusted=rules[:1])) == [["x <= 3", "x <= 4"]]
    assert texts(solver.repairs(trusted=rules)) == []
    assert ["y < 5", "y > 5"] in texts(solver.conflicts(assumptions=both))
    assert texts(solver.repairs(assumptions=both, trusted=both[:1]))[-1] == ["x >= 5", "y < 5"]
    assert list(hcsp.Solver(hcsp.Model()).repairs()) == []


def test_an_explanation_under_assumptions_leaves_the_model_alone():
    model = hcsp.Model()
    x, y = model.int_var(0, 9, "x"), model.int_var(0, 9, "y")
    model.add(x + y <= 5, "budget")
    solver, wish = hcsp.Solver(model), x >= 6
    explanation = solver.explain(assumptions=[wish, y >= 0])
    assert str(explanation).splitlines()[1:] == ["  budget: (x + y) <= 5", "  assumed: x >= 6"]
    assert any(wish in step.constraints for step in solver.explain_steps(assumptions=[wish]))
    assert solver.explain() is None
