"""One solver through random edits of its model, against enumeration and against fresh solvers."""

import operator
from itertools import combinations, product

import pytest
from test_library_against_enumeration import (
    GLOBALS,
    POINTS,
    new_model,
    points_where,
    random_condition,
    random_integer,
)

import fzn_hcsp as hcsp
from fzn_hcsp.incremental import solver as incremental
from fzn_hcsp.model.settings import Settings
from support.commands import write_model
from support.generators import seeded


@pytest.fixture(params=["kept", "handed over"])
def head_start(request, monkeypatch):
    """Without one, each goal goes to a solver of its own after the first solution."""
    if request.param == "handed over":
        monkeypatch.setattr(incremental, "HEAD_START", 0)
        monkeypatch.setattr(incremental, "WORK_PER_CONSTRAINT", 0)


def engine_of(solver):
    return solver._kept[0].searcher.engine


class Expected:
    """A model's edits, as tables over all the points."""

    def __init__(self):
        self.hard, self.soft, self.goals, self.sign = [], [], [], 1

    def best(self, assumed):
        """None if there is no solution."""
        values = map(self.objectives, map(POINTS.index, points_where(self.hard + assumed)))
        defined = [each for each in values if each is not None]
        return min(defined, key=lambda each: [self.sign * x for x in each], default=None)

    def objectives(self, index):
        values = [table[index] for _, table in self.goals]
        if None in values:
            return None
        if self.soft:
            penalty = sum(weight for (_, holds), weight in self.soft if not holds[index])
            values = [sum(values[:1]) + self.sign * penalty, *values[1:]]
        return tuple(values)


def edit(rng, model, xs, expected):
    match rng.randrange(6):
        case 0:
            part = random_condition(rng, xs, 1)
            if points_where([*expected.hard, part]) or rng.random() < 0.1:
                model.add(part[0])
                expected.hard.append(part)
        case 1:
            expected.soft.append((random_condition(rng, xs, 1), rng.randrange(4)))
            model.add(expected.soft[-1][0][0], weight=expected.soft[-1][1])
        case 2 | 3:
            expected.goals = [random_integer(rng, xs, 1) for _ in range(rng.randint(1, 3))]
            expected.sign = rng.choice([1, -1])
            aim = model.minimize if expected.sign > 0 else model.maximize
            aim(*(x for x, _ in expected.goals))
        case 4:
            model.add_hint(xs[:3], [rng.randint(-4, 4) for _ in range(3)])
        case 5:
            spare = model.int_var_in([-9, *range(-3, 4), 8])
            model.add(spare == rng.choice(xs))


def check_edits(name, count, **options):
    for rng in seeded(name, count):
        model, xs = new_model()
        solver, expected = hcsp.Solver(model, **options), Expected()
        for _ in range(12):
            edit(rng, model, xs, expected)
            assumed = [random_condition(rng, xs, 1) for _ in range(rng.choice([0, 0, 1, 3]))]
            result = solver.solve(assumptions=[p for p, _ in assumed], minimal_core=True)
            best = expected.best(assumed)
            if best is None:
                assert result.status == hcsp.Status.INFEASIBLE
                core = [part for part in assumed if part[0] in result.core]
                assert expected.best(core) is None
                smaller = combinations(core, len(core) - 1) if core else ()
                assert all(expected.best(list(rest)) is not None for rest in smaller)
                continue
            point = tuple(result.value(xs))
            assert point in points_where(expected.hard + assumed)
            assert result.objectives == best == expected.objectives(POINTS.index(point))
            assert result.status == (hcsp.Status.OPTIMAL if best else hcsp.Status.FEASIBLE)


def test_random_edits_against_enumeration(head_start):
    check_edits("library edits", 40)


def test_random_edits_in_a_child_process():
    check_edits("library edits in a child", 6, workers=1)


def random_constraint(rng, model, xs):
    some = rng.sample(xs, 4)
    match rng.randrange(7):
        case 0:
            return hcsp.all_different(some + rng.sample([x + 1 for x in xs], 2))
        case 1:
            return hcsp.cumulative(some, [2, 3, 1, 2], [1, 2, 2, 1], 3)
        case 2:
            return (some[0] + 2 <= some[1]) | (some[1] + 3 <= some[2])
        case 3:
            xs.append(model.int_var(0, 7))
            return xs[-1] == hcsp.element(some, some[0] % 4)
        case 4:
            return some[0] * some[1] != some[2] + some[3]
    total = sum(rng.randint(-3, 4) * x for x in rng.sample(xs, 6))
    return rng.choice([operator.le, operator.ge, operator.ne, operator.eq])(
        total, rng.randint(0, 20)
    )


@pytest.mark.parametrize("lp", ["auto", "on"])
def test_random_edits_that_need_search_against_fresh_solvers(lp, head_start):
    failures = 0
    for rng in seeded("library edits with search", 4):
        model = hcsp.Model()
        xs = [model.int_var(0, 7) for _ in range(12)]
        solver, engines = hcsp.Solver(model), []
        solver._settings = Settings(lp=lp, reduce_interval=20, restart_scale=5)
        for _ in range(20):
            model.add(random_constraint(rng, model, xs))
            if rng.random() < 0.4:
                model.minimize(sum(rng.randint(-5, 5) * x for x in xs))
            ours, fresh = solver.solve(), hcsp.Solver(model).solve()
            assert (ours.status, ours.objective) == (fresh.status, fresh.objective)
            failures += ours.statistics["failures"]
            engines.append(engine_of(solver))
        assert all(engine is engines[0] for engine in engines)
    assert failures > 300


@pytest.mark.parametrize("name", GLOBALS)
def test_a_global_is_added_to_an_engine_that_has_searched(name):
    build, holds = GLOBALS[name]
    model = hcsp.Model()
    xs = [model.int_var(0, 3) for _ in range(4)]
    model.add([xs[0] != 2, xs[3] >= 1])
    solver = hcsp.Solver(model)
    assert solver.solve()
    engine = engine_of(solver)
    model.add(build(xs))
    for point in product((0, 1, 3), range(4), range(4), (1, 2, 3)):
        assert bool(solver.solve(assumptions=map(operator.eq, xs, point))) == holds(point)
    assert engine_of(solver) is engine


def test_what_was_learned_outlives_edits():
    model = hcsp.Model()
    sits, is_full = model.bool_array((7, 6)), model.bool_var()
    model.add(~is_full | sits.any(axis=1))
    model.add(~p | ~q for hole in sits.T for p, q in combinations(hole, 2))
    solver = hcsp.Solver(model)
    first = solver.solve(assumptions=[is_full])
    model.add(sits[0, 0] + sits[1, 1] + model.int_var(0, 3) <= 1)
    model.maximize(is_full)
    second = solver.solve()
    assert (first.status.name, second.status.name, second.objective) == ("INFEASIBLE", "OPTIMAL", 0)
    assert second.statistics["failures"] < 5 and first.statistics["failures"] > 100


def test_a_file_takes_new_constraints_on_what_presolve_has_merged(tmp_path):
    text = """var 0..4: x :: output_var; var 1..5: y :: output_var;
        var bool: p :: output_var; var bool: q :: output_var;
        constraint int_lin_eq([1, -1], [y, x], 1);
        constraint int_eq_reif(x, 2, p);
        constraint bool_clause([p, q], []);
        solve satisfy;"""
    model = hcsp.Model.from_flatzinc(write_model(tmp_path, text))
    _, y, p, q = model.outputs.values()
    solver = hcsp.Solver(model)
    assert solver.solve()
    model.add(y + 3 * p + 2 * q >= 8)
    assert solver.solve().value(model.outputs) == {"x": 2, "y": 3, "p": True, "q": True}


def test_an_iterator_keeps_the_model_that_it_began_with():
    model = hcsp.Model()
    x = model.int_var(0, 5)
    model.maximize(x)
    solver = hcsp.Solver(model)
    waiting = solver.solutions()
    model.add(x + model.int_var(2, 3) <= 4)
    assert solver.solve().objective == 2
    assert list(waiting)[-1].objective == 5
    assert solver.solve().objective == 2


def test_a_refused_objective_can_be_replaced():
    model = hcsp.Model()
    x, y = model.int_var(2**40, 2**41), model.int_var(0, 1)
    solver = hcsp.Solver(model)
    model.minimize(x * x)
    with pytest.warns(RuntimeWarning, match="limited to"):
        assert solver.solve().status == hcsp.Status.UNKNOWN
    model.minimize(y * 2**60 * 2**60)
    with pytest.raises(ValueError, match="out of range"):
        solver.solve()
    model.minimize(x)
    assert solver.solve().objective == 2**40


def test_past_objectives_do_not_pile_up():
    model = hcsp.Model()
    xs = [model.int_var(0, 1) for _ in range(500)]
    solver, sizes = hcsp.Solver(model), []
    for weight in range(2, 40):
        model.maximize(weight * xs[0] + sum(xs[1:]))
        assert solver.solve().objective == weight + 499
        sizes.append(solver._translation.builder.size().operands)
    assert sizes != sorted(sizes)


def test_listing_under_assumptions():
    model = hcsp.Model()
    x, y = model.int_var(0, 3), model.int_var(0, 3)
    solver = hcsp.Solver(model)
    for limit in 2, 9, -1, 4:
        found = [tuple(r.value([x, y])) for r in solver.solutions(assumptions=[x * y <= limit])]
        assert sorted(found) == [p for p in product(range(4), repeat=2) if p[0] * p[1] <= limit]
