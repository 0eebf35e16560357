"""Linear models with continuous variables, against HiGHS."""

import random
from itertools import product
from math import inf

import highspy
import pytest
from float_runs import SEEDS, Writer, solve

MARGIN = 1e-5  # for the oracle's strict rows. The data are too coarse to tell it from less.


def highs_optimum(bounds, rows, costs, integers=()):
    """inf if infeasible and -inf if unbounded. A row is a dict, and its two ends."""
    highs, places = highspy.Highs(), {name: place for place, name in enumerate(bounds)}
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(*option)
    for name, (lo, hi) in bounds.items():
        highs.addVar(lo, hi)
        if name in integers:
            highs.changeColIntegrality(places[name], highspy.HighsVarType.kInteger)
    for weights, lo, hi in rows:
        highs.addRow(lo, hi, len(weights), [places[x] for x in weights], list(weights.values()))
    if not integers:
        highs.setOptionValue("presolve", "off")
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return inf
    for name, cost in costs.items():
        highs.changeColCost(places[name], cost)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return highs.getObjectiveValue()
    return inf if integers else -inf


def cases_of(weights, comparison, limit, is_true):
    """Lists of rows, one of which must hold."""
    less, more = (weights, -inf, limit - MARGIN), (weights, limit + MARGIN, inf)
    if comparison == "le":
        return [[(weights, -inf, limit) if is_true else more]]
    if comparison == "lt":
        return [[less if is_true else (weights, limit, inf)]]
    return [[(weights, limit, limit)]] if is_true == (comparison == "eq") else [[less], [more]]


class Logical:
    """Each constraint is also a list of cases for the oracle."""

    def __init__(self, seed, has_differences):
        self.rng, self.writer = random.Random(seed), Writer()
        self.has_differences, self.bounds, self.choices = has_differences, {}, []
        rng = self.rng
        for _ in range(3):
            lo = rng.choice((0, 0, -2.5, -1e6, None))
            hi = rng.choice((4, 7.5, 10, 1e9, None))
            self.bounds[self.writer.real(lo, hi)] = (-inf if lo is None else lo, hi or inf)
        self.integer = self.writer.variable("1..3")
        self.whole = self.writer.converted(self.integer)
        self.bounds[self.whole] = (1, 3)
        self.choices.append([[({self.whole: 1.0}, k, k)] for k in (1, 2, 3)])
        for add in rng.choices([self.add_row, self.add_clause, self.add_function], (3, 3, 2), k=4):
            add()

    def row(self, comparisons):
        rng = self.rng
        names = rng.sample(list(self.bounds), rng.randint(1, 2 if self.has_differences else 3))
        factors = (
            (0.5, -0.5) if self.has_differences else rng.choices((-3, -1, -0.3, 0.7, 1, 2), k=3)
        )
        weights = {name: float(a) for name, a in zip(names, factors, strict=False)}
        return weights, rng.choice(comparisons), rng.randint(-20, 50) / 10

    def post(self, row, control):
        weights, name, limit = row
        self.writer.post(
            f"float_lin_{name}_reif", list(weights.values()), list(weights), limit, control
        )

    def add_row(self):
        row = self.row(("le", "le", "le", "le", "eq", "lt"))
        self.post(row, "true")
        self.choices.append(cases_of(*row, True))

    def add_clause(self):
        literals, cases = ([], []), []
        for _ in range(2):
            row, b = self.row(("le", "le", "lt", "eq", "ne")), self.writer.variable("bool")
            is_true = self.rng.random() < (0.1 if row[1] in ("lt", "ne") else 0.8)
            self.post(row, b)
            literals[not is_true].append(b)
            cases += cases_of(*row, is_true)
        self.writer.post("bool_clause", *literals)
        self.choices.append(cases)

    def add_function(self):
        (x, y), z = self.rng.sample(list(self.bounds), 2), self.writer.real()
        self.bounds[z], kind = (-inf, inf), self.rng.choice(("abs", "min", "max", "element"))
        is_x, is_y = ({z: 1.0, x: -1.0}, 0, 0), ({z: 1.0, y: -1.0}, 0, 0)
        if kind == "abs":
            self.writer.post("float_abs", x, z)
            cases = [[is_x, ({x: 1.0}, 0, inf)], [({z: 1.0, x: 1.0}, 0, 0), ({x: 1.0}, -inf, 0)]]
        elif kind == "element":
            self.writer.post("array_var_float_element", self.integer, [x, 1.5, y], z)
            items = enumerate([is_x, ({z: 1.0}, 1.5, 1.5), is_y], 1)
            cases = [[row, ({self.whole: 1.0}, k, k)] for k, row in items]
        else:
            self.writer.post(f"float_{kind}", x, y, z)
            sign = 1.0 if kind == "max" else -1.0
            cases = [[is_x, ({x: sign, y: -sign}, 0, inf)], [is_y, ({x: sign, y: -sign}, -inf, 0)]]
        self.choices.append(cases)

    def minimise(self):
        costs = {name: self.rng.choice((-1.0, 0.5, 1.0, 2.0)) for name in self.bounds}
        z = self.writer.real()
        self.writer.post("float_lin_eq", [*costs.values(), -1.0], [*costs, z], 0.0)
        systems = (sum(cases, []) for cases in product(*self.choices))
        return z, min(highs_optimum(self.bounds, rows, costs) for rows in systems)


@pytest.mark.parametrize("has_differences", [False, True])
@pytest.mark.parametrize("batch", range(2 * SEEDS))
def test_logical_models(batch, has_differences):
    statuses = []
    for seed in range(30 * batch, 30 * batch + 30):
        model = Logical(seed, has_differences)
        satisfied = solve(model.writer.text())
        z, best = model.minimise()
        outcome = solve(model.writer.text(f"minimize {z}"))
        assert bool(satisfied.solutions) == bool(outcome.solutions) == (best < inf), seed
        if outcome.status == "complete" and outcome.solutions:
            assert outcome.solutions[-1][z] == pytest.approx(best, rel=2e-6, abs=100 * MARGIN), seed
        assert outcome.status != "unbounded" or best == -inf, seed
        statuses += [outcome.status, satisfied.status if best == inf else "complete"]
    assert statuses.count("complete") + statuses.count("unbounded") >= len(statuses) - 1, statuses


def fixed_charges(seed):
    """Flows that need an arc to be open or a truck to be hired, and a few sums of anything."""
    rng, writer = random.Random(seed), Writer()
    bounds, rows, costs, integers = {}, [], {}, set()
    balances = [{} for _ in range(5)]
    for _ in range(14):
        most, is_open = rng.choice((1, 1, 4)), rng.random() < 0.3
        x, k = (
            writer.real(0, None if is_open else 60),
            writer.converted(writer.variable(f"0..{most}")),
        )
        bounds |= {x: (0, inf if is_open else 60), k: (0, most)}
        costs |= {x: rng.randint(1, 30) / 10, k: rng.randint(50, 400) / 10}
        integers.add(k)
        rows.append(({x: 1.0, k: -rng.randint(200, 900) / 10 / most}, -inf, 0.0))
        source, target = rng.sample(range(5), 2)
        balances[source][x], balances[target][x] = -1.0, rng.choice((1.0, 1.0, 0.9))
    for balance in balances[1:]:
        rows.append((balance, (need := rng.randint(0, 150) / 10), rng.choice((need, inf))))
    for _ in range(2):
        rows.append(
            ({x: rng.randint(-9, 30) / 10 for x in rng.sample(list(bounds), 6)}, -inf, 25.5)
        )
    for weights, lo, hi in rows:
        for sign, end in [(1, hi)] * (hi < inf) + [(-1, lo)] * (-inf < lo < hi):
            name, factors = "eq" if lo == hi else "le", [sign * a for a in weights.values()]
            writer.post(f"float_lin_{name}", factors, list(weights), sign * end)
    z = writer.real()
    writer.post("float_lin_eq", [*costs.values(), -1.0], [*costs, z], 0.0)
    return writer.text(f"minimize {z}"), z, highs_optimum(bounds, rows, costs, integers)


@pytest.mark.parametrize("batch", range(2 * SEEDS))
def test_fixed_charges_with_cuts(batch):
    cuts = 0
    for seed in range(12 * batch, 12 * batch + 12):
        text, z, best = fixed_charges(seed)
        outcome = solve(text, seed=seed)
        assert outcome.status == "complete", seed
        expected = [pytest.approx(best, rel=2e-6)] if best < inf else []
        assert [solution[z] for solution in outcome.solutions[-1:]] == expected, seed
        cuts += outcome.statistics["lpCuts"]
    assert cuts > 0


def test_an_objective_that_integers_determine_keeps_its_definition():
    outcome = solve("""var 0..9: k; var float: z :: output_var; var 0.0..2.5: x; var 0.0..9.0: y;
        constraint int2float(k, z); constraint float_lin_eq([1.0, -1.0, -1.0], [x, y, z], 0.0);
        solve maximize z;""")
    assert (outcome.status, outcome.solutions[-1]) == ("complete", {"z": 2})


def test_a_schedule_goes_to_the_integer_engine_unless_a_strict_side_is_needed():
    def outcome(clause):
        return solve(f"""var 0.0..9.0: x :: output_var; var 0.0..9.0: y; var bool: p; var bool: q;
            constraint float_lin_le_reif([1.0, -1.0], [y, x], -1.25, p);
            constraint float_le_reif(x, 0.5, q); constraint bool_clause({clause});
            constraint float_le(0.125, x); solve minimize x;""")

    on_grid, strict = outcome("[p], []"), outcome("[p], [q]")
    assert (on_grid.method, on_grid.solutions[-1]) == ("RescaledSolver", {"x": 1.25})
    assert (strict.method, strict.status) == ("MixedSolver", "complete")
    assert 0.5 < strict.solutions[-1]["x"] < 0.500001
