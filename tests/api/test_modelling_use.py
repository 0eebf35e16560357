"""Intervals, counts and routes as a user meets them: texts, errors, sizes and explanations."""

import doctest
import pickle

import pytest

import fzn_hcsp as hcsp
from support.commands import ROOT


def test_the_manual():
    page = ROOT / "docs" / "reference" / "modelling.md"
    failed, tried = doctest.testfile(str(page), module_relative=False)
    assert failed == 0 < tried


def test_an_absent_interval_may_lie_inside_another():
    model = hcsp.Model()
    is_there = model.bool_var()
    inner, outer = model.interval_var(2, 1, present=is_there), model.interval_var(0, 5)
    model.add(hcsp.no_overlap([inner, outer]))
    assert [found.value(is_there) for found in hcsp.Solver(model).solutions()] == [False]


def test_a_cycle_that_misses_the_depot_is_no_route():
    model = hcsp.Model()
    arcs = [(a, b, model.bool_var()) for a, b in [(0, 1), (1, 0), (2, 0), (0, 2)]]
    model.add(hcsp.multiple_circuit([*arcs, (1, 2, True), (2, 1, True)]))
    assert hcsp.Solver(model).solve().status == hcsp.Status.INFEASIBLE


@pytest.mark.parametrize("is_optional", [False, True])
def test_more_tasks_than_get_booleans_for_their_order(is_optional):
    model = hcsp.Model()
    sizes = [index % 3 for index in range(70)]
    starts, present = model.int_array(70, 0, 100), model.bool_var() if is_optional else True
    tasks = [model.interval_var(*task, present=present) for task in zip(starts, sizes, strict=True)]
    model.add(hcsp.no_overlap(tasks))
    result = hcsp.Solver(model).solve(assumptions=[tasks[0].present])
    times = sorted(result.value([task.start, task.end]) for task in tasks)
    assert all(end <= start for (_, end), (start, _) in zip(times, times[1:], strict=False))


def test_long_decompositions_need_no_deep_stack():
    model = hcsp.Model()
    xs, ys = model.int_array((2, 1100), 0, 1)
    model.add([~hcsp.lex_less_equal(xs, ys), ~hcsp.value_precede(0, 1, ys)])
    model.add(~hcsp.regular(xs, [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)], 0, [0]))
    xs, ys = hcsp.Solver(model).solve().value([list(xs), list(ys)])
    assert xs > ys and ys[0] == 1 and sum(xs) % 2 == 1


def test_an_undefined_part_makes_a_global_false():
    model = hcsp.Model()
    x, is_apart = model.int_var(0, 1), model.bool_var()
    model.add(is_apart == (hcsp.nvalue([6 // x, 5]) >= 1))
    found = sorted(result.value([x, is_apart]) for result in hcsp.Solver(model).solutions())
    assert found == [[0, False], [1, True]]


def clashing_talks():
    model = hcsp.Model()
    first = model.interval_var(model.int_var(0, 2, "a"), 4, name="talk {A}")
    second = model.interval_var(model.int_var(0, 9, "b"), 3, model.int_var(0, 5, "c"), "talk B")
    model.add([first.start >= 1, hcsp.no_overlap([first, second])])
    return model


def test_an_explanation_names_the_intervals():
    assert str(hcsp.Solver(clashing_talks()).explain()).splitlines()[1:] == [
        "  start + size == end in talk B",
        "  no_overlap([talk {A}, talk B])",
    ]
    assert "no_overlap([talk {A}, talk B])" in str(
        hcsp.Solver(clashing_talks()).explain_steps()[-1]
    )


def test_a_model_with_globals_is_pickled():
    model = hcsp.Model()
    xs = model.int_array(3, 0, 2)
    tasks = [model.interval_var(x, 1, present=x > 0) for x in xs]
    model.add([hcsp.no_overlap(tasks), hcsp.nvalue(xs) == 3, ~hcsp.circuit(xs)])
    model.add(hcsp.regular(xs[:1], [(0, 0, 0), (0, 1, 0)], 0, [0]))
    twin, tasks = pickle.loads(pickle.dumps((model, tasks)))
    found = [
        result.value([task.start for task in tasks]) for result in hcsp.Solver(twin).solutions()
    ]
    assert sorted(found) == [[0, 1, 2], [0, 2, 1], [1, 0, 2]]


def test_an_optional_interval_with_an_unbounded_start(tmp_path):
    (tmp_path / "open.fzn").write_text("var int: s :: output_var; solve satisfy;")
    model = hcsp.Model.from_flatzinc(tmp_path / "open.fzn")
    start, is_there = model.outputs["s"], model.bool_var()
    tasks = [model.interval_var(start, 2, present=is_there), model.interval_var(0, 3)]
    model.add([hcsp.no_overlap(tasks), start >= -2, start <= 0])
    found = sorted(result.value([is_there, start]) for result in hcsp.Solver(model).solutions())
    assert found == [[False, -2], [False, -1], [False, 0], [True, -2]]


@pytest.mark.parametrize(
    ("build", "error", "words"),
    [
        (lambda m, t: hcsp.no_overlap([t.start]), TypeError, "expected an interval"),
        (lambda m, t: hcsp.no_overlap_2d([t], []), ValueError, "y_intervals has 0"),
        (lambda m, t: hcsp.cumulative_intervals([t], [1, 2], 3), ValueError, "demands has 2"),
        (lambda m, t: m.interval_var(0, 1.5), TypeError, "whole numbers"),
        (lambda m, t: m.interval_var(0, 1, present=t.start), TypeError, "expected a condition"),
        (lambda m, t: hcsp.Model().interval_var(t.start, 1), ValueError, "another model"),
        (lambda m, t: hcsp.Model().add(hcsp.no_overlap([t])), ValueError, "another model"),
        (lambda m, t: hcsp.circuit([(0, 1, m.bool_var())] * 3), TypeError, "circuit_arcs"),
        (lambda m, t: hcsp.circuit_arcs([(0, 1)]), TypeError, "an arc is"),
        (lambda m, t: hcsp.multiple_circuit([(0, 0, True)]), ValueError, "cannot have a loop"),
        (lambda m, t: hcsp.multiple_circuit([], -1), ValueError, "cannot be negative"),
        (lambda m, t: hcsp.bin_packing([0], [1]), TypeError, "either capacities or loads"),
        (lambda m, t: hcsp.bin_packing([0], [], [1]), ValueError, "sizes has 0"),
        (lambda m, t: hcsp.global_cardinality([0], [0], []), ValueError, "occurrences has 0"),
        (lambda m, t: hcsp.global_cardinality([0], [0], [range(0, 5, 2)]), ValueError, "step 1"),
    ],
)
def test_bad_arguments(build, error, words):
    model = hcsp.Model()
    with pytest.raises(error, match=words):
        build(model, model.interval_var(model.int_var(0, 3), 1))
