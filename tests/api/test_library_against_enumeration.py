"""Random expressions and globals, against Python's own operators on every assignment."""

import operator
from itertools import combinations, product

import pytest

import fzn_hcsp as hcsp
from support.generators import seeded

DOMAINS = [(-3, -1, 0, 2), (0, 1, 2), (-1, 0, 1, 3), (False, True)]
POINTS = list(product(*DOMAINS))
COMPARISONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]


def new_model():
    model = hcsp.Model()
    return model, [*map(model.int_var_in, DOMAINS[:3]), model.bool_var()]


def apply(build, meaning, parts, undefined=None):
    """A part is an expression, and its value at each point: None where it is undefined."""

    def value(*arguments):
        try:
            return undefined if None in arguments else meaning(*arguments)
        except (ZeroDivisionError, KeyError):
            return undefined

    return build(*(x for x, _ in parts)), list(map(value, *(values for _, values in parts)))


def random_integer(rng, xs, depth):
    if depth == 0:
        index = rng.randrange(4)
        return xs[index], [point[index] for point in POINTS]
    a, b, c = (random_integer(rng, xs, rng.randrange(depth)) for _ in range(3))
    k = rng.choice([-3, -2, 1, 2, 5])
    op, constant = rng.choice(ARITHMETIC), (k, [k] * len(POINTS))
    match rng.randrange(9):
        case 0:
            return apply(abs, abs, [a])
        case 1:
            ours, theirs = rng.choice([(hcsp.minimum, min), (hcsp.maximum, max)])
            return apply(lambda *items: ours(items), theirs, [a, b, constant])
        case 2:
            pick = lambda x, y, i: {0: x, 1: y}[i]  # noqa: E731
            return apply(lambda x, y, i: hcsp.element([x * 1, y], i), pick, [a, b, c])
        case 3:
            p, truths = random_condition(rng, xs, depth - 1)
            values = [x if t else y for t, x, y in zip(truths, a[1], b[1], strict=True)]
            return hcsp.if_then_else(p, a[0], b[0]), values
        case 4:
            return random_condition(rng, xs, depth - 1)
        case 5:
            return apply(lambda x: -(x**2), lambda x: -(x**2), [a])
    return apply(op, op, rng.choice([[a, b], [a, b], [a, constant], [constant, a]]))


def random_condition(rng, xs, depth):
    if depth == 0 or rng.random() < 0.5:
        parts = [random_integer(rng, xs, rng.randint(0, depth)) for _ in range(3)]
        if rng.random() < 0.2:
            are_distinct = lambda *values: len(set(values)) == 3  # noqa: E731
            return apply(lambda *items: hcsp.all_different(items), are_distinct, parts, False)
        op, k = rng.choice(COMPARISONS), rng.randint(-1, 2)
        return apply(op, op, [parts[0], rng.choice([parts[1], (k, [k] * len(POINTS))])], False)
    ours, theirs = rng.choice(
        [
            *((op, op) for op in (operator.and_, operator.or_, operator.xor)),
            (hcsp.BoolExpression.implies, operator.le),
            (lambda p, q: ~hcsp.any_of([p, q]), lambda p, q: not (p or q)),
            (lambda p, q: ~hcsp.all_of([p, q]), lambda p, q: not (p and q)),
        ]
    )
    return apply(ours, theirs, [random_condition(rng, xs, depth - 1) for _ in range(2)])


def solutions_of(model, xs):
    return sorted(tuple(result.value(xs)) for result in hcsp.Solver(model).solutions())


def points_where(parts):
    return [point for i, point in enumerate(POINTS) if all(values[i] for _, values in parts)]


def test_conditions_have_pythons_solutions():
    for rng in seeded("library conditions", 120):
        model, xs = new_model()
        part = random_condition(rng, xs, 3)
        model.add(part[0])
        assert solutions_of(model, xs) == points_where([part]), part[0]


def test_optima_under_assumptions():
    for rng in seeded("library optima", 100):
        model, xs = new_model()
        cost, costs = random_integer(rng, xs, 2)
        assumed = [random_condition(rng, xs, 1) for _ in range(rng.randrange(3))]
        best, aim = rng.choice([(min, model.minimize), (max, model.maximize)])
        aim(cost)
        result = hcsp.Solver(model).solve(assumptions=[p for p, _ in assumed])
        reachable = {costs[POINTS.index(point)] for point in points_where(assumed)} - {None}
        assert result.objective == result.bound == best(reachable, default=None), cost
        assert result.status == (hcsp.Status.OPTIMAL if reachable else hcsp.Status.INFEASIBLE)
        assert not result or result.value(cost) == result.objective


def test_one_solver_under_changing_assumptions():
    for rng in seeded("library cores", 30):
        model, xs = new_model()
        required, *pool = (random_condition(rng, xs, 1) for _ in range(7))
        model.add(required[0])
        solver = hcsp.Solver(model)
        for _ in range(8):
            assumed = rng.sample(pool, rng.randrange(5))
            result = solver.solve(assumptions=[p for p, _ in assumed])
            if result:
                assert tuple(result.value(xs)) in points_where([required, *assumed])
            else:
                assert not points_where([required, *(p for p in assumed if p[0] in result.core)])


def test_explanations_are_minimal():
    for rng in seeded("library explanations", 60):
        model, xs = new_model()
        parts = [random_condition(rng, xs, 1) for _ in range(6)]
        parts.insert(2, (hcsp.lex_less(xs[:2], xs[2:]), [p[:2] < p[2:] for p in POINTS]))
        model.add(p for p, _ in parts)
        explanation = hcsp.Solver(model).explain()
        assert (explanation is None) == bool(points_where(parts))
        if explanation is not None:
            blamed = [part for part in parts if part[0] in explanation.constraints]
            assert not points_where(blamed)
            assert all(map(points_where, combinations(blamed, len(blamed) - 1)))


def cycle_from(node, successors):
    seen = []
    while node not in seen:
        seen.append(node)
        node = successors[node]
    return seen if node == seen[0] else []


def is_subcircuit(xs):
    moved = [i for i, x in enumerate(xs) if x != i]
    return not moved or sorted(cycle_from(moved[0], xs)) == moved


def fits(xs):
    tasks = list(zip(xs[:3], (2, 1, 2), (1, 2, 1), strict=True))
    return all(sum(r for s, d, r in tasks if s <= t < s + d) <= xs[3] for t in range(6))


EVEN_THREES = [(7, 3, 9), (9, 3, 7), (7, 1, 7), (9, 1, 9)]
GLOBALS = {
    "except": (
        lambda xs: hcsp.all_different_except(xs, [0, 2]),
        lambda xs: xs.count(1) < 2 and xs.count(3) < 2,
    ),
    "cumulative": (lambda xs: hcsp.cumulative(xs[:3], [2, 1, 2], [1, 2, 1], xs[3]), fits),
    "disjunctive": (
        lambda xs: hcsp.disjunctive(xs[:2], xs[2:]),
        lambda xs: xs[0] + xs[2] <= xs[1] or xs[1] + xs[3] <= xs[0],
    ),
    "table": (
        lambda xs: hcsp.table([xs[0] + xs[1], xs[2]], [(1, 2), (6, 0), (9, 9)]),
        lambda xs: (xs[0] + xs[1], xs[2]) in [(1, 2), (6, 0)],
    ),
    "empty table": (lambda xs: hcsp.table(xs, []), lambda xs: False),
    "regular": (
        lambda xs: hcsp.regular(xs, EVEN_THREES, 7, [7]),
        lambda xs: set(xs) <= {1, 3} and xs.count(3) % 2 == 0,
    ),
    "circuit": (hcsp.circuit, lambda xs: len(cycle_from(0, xs)) == 4),
    "subcircuit": (hcsp.subcircuit, is_subcircuit),
    "inverse": (
        lambda xs: hcsp.inverse(xs, xs),
        lambda xs: all(xs[x] == i for i, x in enumerate(xs)),
    ),
    "value_precede": (
        lambda xs: hcsp.value_precede(2, 1, xs),
        lambda xs: 1 not in xs or 2 in xs[: xs.index(1)],
    ),
    "lex_less": (lambda xs: hcsp.lex_less(xs[:2], xs[1:]), lambda xs: xs[:2] < xs[1:]),
    "lex_less_equal": (lambda xs: hcsp.lex_less_equal(xs[:2], xs[2:]), lambda xs: xs[:2] <= xs[2:]),
}


@pytest.mark.parametrize("name", GLOBALS)
def test_globals(name):
    build, holds = GLOBALS[name]
    model = hcsp.Model()
    xs = [model.int_var(0, 3) for _ in range(4)]
    model.add(build(xs))
    assert solutions_of(model, xs) == list(filter(holds, product(range(4), repeat=4)))
