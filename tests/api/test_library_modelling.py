"""Bounds by element, variable indices, membership, soft constraints, pickles and notebooks."""

import copy
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np
import pytest

import fzn_hcsp as hcsp
from support.commands import ROOT


def solutions_of(model, items):
    return sorted(tuple(result.value(items)) for result in hcsp.Solver(model).solutions())


def test_each_element_has_its_own_bounds():
    model = hcsp.Model()
    x = model.int_array((2, 3), [0, -1, 2], np.array([[4], [7]]))
    for aim, expected in (model.minimize, [[0, -1, 2]] * 2), (model.maximize, [[4] * 3, [7] * 3]):
        aim(x.sum())
        assert hcsp.Solver(model).solve().value(x).tolist() == expected


@pytest.mark.parametrize(
    "select",
    [
        lambda a, i, j: a[i, j, 1],
        lambda a, i, j: a[1, j, i],
        lambda a, i, j: a[i],
        lambda a, i, j: a[:, j, -1],
        lambda a, i, j: a[i, 1:, j],
        lambda a, i, j: a[i, j, i + j],
        lambda a, i, j: a[i][j][0],
    ],
)
def test_variable_indices_select_as_numpy_does(select):
    numbers = np.arange(24).reshape(2, 3, 4) ** 2
    model = hcsp.Model()
    a, i, j = (
        model.int_array(numbers.shape, numbers, numbers),
        model.int_var(0, 1),
        model.int_var(0, 2),
    )
    copied = model.int_array(np.shape(select(numbers, 0, 0)), 0, 999)
    model.add(copied == select(a, i, j))
    results = list(hcsp.Solver(model).solutions())
    assert len(results) == 6
    for result in results:
        assert np.array_equal(result.value(copied), select(numbers, *result.value([i, j])))


def test_an_index_out_of_range_does_not_spill_into_the_next_row():
    model = hcsp.Model()
    i, j = model.int_var(-1, 2), model.int_var(-3, 5)
    model.add(hcsp.element([[1, 2, 3], [4, 5, 6]], (i, j)) >= 0)
    assert solutions_of(model, [i, j]) == list(product(range(2), range(3)))


def test_an_array_of_variable_indices():
    model = hcsp.Model()
    route = model.int_array(3, [2, 0, 1], [2, 0, 1])
    distance = np.arange(9).reshape(3, 3).view(hcsp.Array)
    assert hcsp.Solver(model).solve().value(distance[route[:-1], route[1:]]).tolist() == [6, 1]


@pytest.mark.parametrize("values", [{1, 2, 5}, [], range(2, 10**15), range(0, 9, 3), np.arange(2)])
def test_membership(values):
    model = hcsp.Model()
    x = model.int_array(2, 0, 5)
    model.add([(x[0] + 1).is_in(values), ~x[1:].is_in(values)])
    wanted = [(a, b) for a, b in product(range(6), repeat=2) if a + 1 in values and b not in values]
    assert solutions_of(model, x) == wanted


def test_a_plain_truth_value_is_added_with_a_warning():
    model = hcsp.Model()
    y = model.int_var(0, 3, "y")
    with pytest.warns(UserWarning, match="plain False.*is_in") as caught:
        model.add(y in {1, 2})
    assert caught[0].filename == __file__
    assert not hcsp.Solver(model).solve()
    assert repr(y.is_in({1, 2, 7})) == "y in {1..2, 7}"


def test_the_violated_soft_constraints_are_named():
    model = hcsp.Model()
    x = model.int_var(0, 9)
    wishes = [x <= 2, x >= 5, x >= 7]
    model.add(wishes, weight=[4, 2, 1])
    result = hcsp.Solver(model).solve()
    assert (result.objective, [wish in result.violated for wish in wishes]) == (3, [0, 1, 1])
    assert hcsp.Solver(model).explain() is None


def long_model():
    model = hcsp.Model()
    bits = model.bool_array(4000, "bit")
    model.add(sum(bits) == 2, "two")
    model.add(~bits[0] | hcsp.all_different(bits[:2]))
    model.add(sum(bits[:3000]) == 0, weight=1)
    model.maximize(bits[0] + 2 * bits[1])
    return model, bits


def solved(model):
    return hcsp.Solver(model).solve()


def test_a_result_from_another_process_fits_the_original_model():
    model, bits = long_model()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(solved, model).result()
    assert (result.objective, result.value(bits[1]), result.value(bits.sum())) == (1, True, 2)
    assert len(result.violated) == 1


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_shares_its_variables_and_goes_its_own_way(twin):
    model = hcsp.Model.from_flatzinc(ROOT / "examples" / "coins.fzn")
    coins, x = model.outputs["coins"], model.int_var(0, 9)
    other = twin(model)
    ours, theirs = model.int_var(1, 1), other.int_var(2, 2)
    other.add([coins[3] == 0, x == theirs])
    result = twin(solved(other))
    assert result.value([coins[2], x, theirs]) == [3, 2, 2]
    assert hcsp.Solver(model).solve(assumptions=[coins[3] > 0, x == 7])
    with pytest.raises(ValueError, match="older than a variable"):
        result.value(ours)


def test_what_a_notebook_shows_is_escaped():
    model = hcsp.Model()
    x = model.int_var(0, 3, "<b>x")
    model.int_array(2, 5, 5, "row")
    model.add(x < 0, "<i>wish", weight=7)
    solver = hcsp.Solver(model)
    result, clash = solver.solve(), [x < 1, x > 1]
    for _ in range(40):
        model.bool_var()
    shown = [
        result,
        solver.solve(assumptions=clash),
        solver.explain(assumptions=clash),
        next(solver.repairs(assumptions=clash)),
        solver.explain_steps(assumptions=clash),
    ]
    for item in shown:
        page = pickle.loads(pickle.dumps(item))._repr_html_()
        assert "&lt;b&gt;x" in page and "<b>x" not in page and "<i>" not in page
    assert re.search(r"OPTIMAL · objective 7.*wish.*\[5 5\].*13 more", result._repr_html_())


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda m, a: m.int_array(2, [0, 1, 2], 5), ValueError, "shape (3,) do not fit"),
        (lambda m, a: m.int_array(2, [0, 6], 5), ValueError, "6..5 has none"),
        (lambda m, a: m.int_array(2, [0, 0.5], 5), TypeError, "the float 0.5"),
        (lambda m, a: m.int_array(-2, 0, 5), ValueError, "negative size"),
        (lambda m, a: a[a > 0], IndexError, "cannot be a mask"),
        (lambda m, a: a[a[0, 0], 0, 0], IndexError, "too many indices"),
        (lambda m, a: hcsp.element(a, a[0, 0]), ValueError, "an index for each dimension"),
        (lambda m, a: hcsp.element([[1], [2, 3]], (0, 0)), ValueError, "equal length"),
        (lambda m, a: hcsp.element([1, 2], (0, 0)), IndexError, "too many"),
        (lambda m, a: a[0, 0].is_in(a), TypeError, "expected an integer"),
        (lambda m, a: m.add(a > 0, weight=[1, 2]), ValueError, "expected 4 weights, not 2"),
        (lambda m, a: m.add(a > 0, weight=-1), ValueError, "cannot be negative"),
        (lambda m, a: m.minimize(a), TypeError, "expected an integer"),
        (lambda m, a: m.add_hint(a, [1]), ValueError, "expected 4 values, not 1"),
        (lambda m, a: m.add_decision_strategy(a, "best"), ValueError, "select is one of"),
        (lambda m, a: hcsp.Solver(m, workers=-1), ValueError, "too few"),
        (lambda m, a: hcsp.Solver(m, log="yes"), TypeError, "log takes a function"),
        (lambda m, a: hcsp.Solver(m).solve(gap=-1), ValueError, "0 or more"),
        (lambda m, a: hcsp.Solver(m).solve(on_bound=1), TypeError, "on_bound takes a function"),
        (lambda m, a: hcsp.Solver(m).repairs(trusted=a > 0), ValueError, "neither added"),
    ],
)
def test_mistakes_raise(mistake, kind, message):
    model = hcsp.Model()
    with pytest.raises(kind, match=re.escape(message)):
        mistake(model, model.int_array((2, 2), 0, 5))
