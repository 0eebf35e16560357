"""Floats in the library."""

import math
import pickle

import numpy as np
import pytest

from fzn_hcsp import (
    FloatExpression,
    Model,
    Solver,
    Status,
    all_different,
    element,
    if_then_else,
    maximum,
    minimum,
)


def test_float_coefficients_mean_what_is_written():
    model = Model()
    a, b = model.int_var(0, 3), model.int_var(0, 3)
    model.add(0.1 * a + b * 0.2 == 0.3)
    assert sorted(each.value([a, b]) for each in Solver(model).solutions()) == [[1, 1], [3, 0]]


def test_a_quotient_of_integers_is_a_float():
    model = Model()
    a, b = model.int_var(1, 9), model.int_var(0, 9)
    model.add((a / b == 1.5) & (b > 4))
    result = Solver(model).solve()
    assert isinstance(a / 2, FloatExpression)
    assert result.value([a, b, a / 2, 3 / b]) == [9, 6, 4.5, 0.5]


def test_arrays_and_fixed_charges():
    model = Model()
    made, is_open = model.float_array(3, 0, [40, 25.5, 30], "made"), model.bool_array(3)
    model.add(made.sum() == 50)
    model.add([(x > 0).implies(b) for x, b in zip(made, is_open, strict=True)])
    model.minimize(made @ np.array([2.0, 1.5, 1.0]) + (np.array([5.5, 30, 10]) * is_open).sum())
    result = Solver(model).solve()
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL, 85.5, 85.5)
    assert result.value(made).tolist() == [20, 0, 30]
    assert result.value(made > 0).tolist() == [True, False, True]
    assert pickle.loads(pickle.dumps(result)).value(made[0] * 2) == 40
    assert Solver(pickle.loads(pickle.dumps(model))).solve().objective == 85.5


def test_a_nonlinear_optimum():
    model = Model()
    point = model.float_array(2)
    model.add((point**2).sum() <= 2)
    model.maximize(np.exp(point).prod().log() - abs(point[0] - point[1]))
    result = Solver(model).solve()
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(2, rel=1e-6))


def test_functions_of_several_floats():
    model = Model()
    i, x = model.int_var(0, 9), model.float_var(-1, 2.5)
    price = element([0.5, x, 4], i)
    model.add(if_then_else(i == 2, x, 1.25) >= minimum([price, 2]))
    model.maximize(price - maximum([x, 0, -x]))
    result = Solver(model).solve()
    assert result.value([i, x, price]) + [result.objective] == [2, 2, 4, 2]


def test_a_long_sum():
    model = Model()
    xs = [model.float_var(0, 1) for _ in range(1500)]
    model.maximize(total := sum(0.5 * x for x in xs))
    assert Solver(model).solve().value(total) == 750


def test_an_earlier_objective_leaves_nothing_behind():
    model = Model()
    x = model.float_var(-4, 4)
    solver = Solver(model)
    model.minimize(x.sqrt())
    assert solver.solve().value(x) == 0
    model.minimize(x)
    assert solver.solve().value(x) == -4


def test_floats_can_come_to_a_solver_that_has_run():
    model = Model()
    k = model.int_var(0, 9)
    solver = Solver(model)
    model.maximize(k)
    first = solver.solve()
    model.add(1.5 * k < 9)
    assert (first.objective, solver.solve().objective, first.value(k / 2)) == (9, 5, 4.5)
    with pytest.raises(ValueError, match="older"):
        first.value(model.float_var())


def test_assumptions_and_soft_constraints():
    model = Model()
    x = model.float_var(0, 10)
    low, high, other = x < 2.5, x >= 2.5, x != 7
    result = Solver(model).solve(assumptions=[other, low, high], minimal_core=True)
    assert result.status == Status.INFEASIBLE
    assert [id(each) for each in result.core] == [id(low), id(high)]
    model.add(high, weight=3)
    model.minimize(x)
    result = Solver(model).solve()
    assert (result.objective, result.violated) == (2.5, ())


def test_what_is_not_proved_is_not_claimed():
    model = Model()
    x = model.float_var(1)
    with pytest.warns(RuntimeWarning, match="vary continuously"):
        assert len(list(Solver(model).solutions())) == 1
    model.maximize(x)
    with pytest.warns(RuntimeWarning, match="unbounded"):
        assert Solver(model).solve().status == Status.FEASIBLE
    assert Solver(model).solve(time_limit=0).status == Status.UNKNOWN


def test_a_gap_ends_the_search():
    model = Model()
    xs = model.float_array(8, 0.01, 1)
    model.add(xs.sum() == 1)
    model.minimize((xs * np.exp(xs)).sum() + 100)
    result = Solver(model).solve(gap=0.1)
    assert result.status == Status.FEASIBLE
    assert result.bound < result.objective == pytest.approx(100 + math.exp(1 / 8), rel=1e-4)


def test_a_flatzinc_file_with_floats(tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text("""var 0.0..9.0: x :: output_var; var float: y;
        array [1..2] of var float: a :: output_array([1..2]) = [y, 0.5];
        constraint float_times(x, x, y); solve maximize y;""")
    model = Model.from_flatzinc(path)
    model.add(model.outputs["x"] <= 1.5)
    result = Solver(model).solve()
    assert (result.objective, result.value(model.outputs["a"]).tolist()) == (2.25, [2.25, 0.5])


def test_what_cannot_take_floats_says_so(tmp_path):
    model = Model()
    x = model.float_var()
    model.add(x < x)
    for call in (
        Solver(model).explain,
        Solver(model).explain_steps,
        lambda: model.to_flatzinc(tmp_path / "m"),
    ):
        with pytest.raises(ValueError, match="cannot handle a model with floats"):
            call()
    model.minimize(x, x)
    with pytest.raises(ValueError, match="only one objective"):
        Solver(model).solve()


@pytest.mark.parametrize(
    ("mistake", "kind", "words"),
    [
        (lambda m, x: x * math.nan, ValueError, "finite number"),
        (lambda m, x: x <= math.inf, ValueError, "finite number"),
        (lambda m, x: x / 0, ZeroDivisionError, "no value"),
        (lambda m, x: x + "1", TypeError, "the str"),
        (lambda m, x: m.float_var(1, math.nan), ValueError, "at least one value"),
        (lambda m, x: m.float_var("0", 1), TypeError, "two numbers"),
        (lambda m, x: all_different([x, x]), TypeError, "expected an integer"),
        (lambda m, x: m.add(x), TypeError, "expected a condition"),
        (lambda m, x: x + Model().float_var(), ValueError, "different models"),
        (lambda m, x: Model().minimize(x), ValueError, "another model"),
    ],
)
def test_mistakes(mistake, kind, words):
    model = Model()
    with pytest.raises(kind, match=words):
        mistake(model, model.float_var())
