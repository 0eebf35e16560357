"""The compiled way to flatten plain sums and clauses writes just what the general way does."""

import operator
from types import SimpleNamespace

import fzn_hcsp as hcsp
from fzn_hcsp.model.builder import Builder
from fzn_hcsp.model.flatten.flattener import Flattener
from support.generators import seeded

COMPARISONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
FACTORS = [0, 1, 1, -1, -1, 2, -3, 2**20, 2**30, -(2**31), 2**59]
DOMAINS = [(0, 1), (0, 1), (0, 1), (-3, 4), (2, 2), (-(2**60), 2**60), (5, 2**40)]


def random_sum(rng, xs, depth):
    if depth == 0:
        return rng.choice(xs)
    a, b = (random_sum(rng, xs, rng.randrange(depth)) for _ in range(2))
    k = rng.choice(FACTORS[: rng.choice([7, 7, 11])])
    return rng.choice([a + b, a - b, k * a, -a + k, a * k + b])


def random_constraint(rng, xs, bits):
    if rng.random() < 0.2:
        literals = [rng.choice([bit, ~bit]) for bit in rng.choices(bits, k=rng.randint(1, 3))]
        return hcsp.any_of([literals[0] | literals[-1], *literals[1:-1]])
    left = random_sum(rng, xs, rng.randrange(4))
    right = rng.choice([random_sum(rng, xs, 1), rng.randint(-4, 4), rng.choice(FACTORS), 2**60])
    test = rng.choice([*COMPARISONS, lambda x, _: x.is_in(range(-1, 3))])(left, right)
    return ~test if rng.random() < 0.1 else test


def records(variables, constraint, may_cut_short):
    flattener = Flattener(builder := Builder())
    for node in variables:
        flattener.declare(node)
    if not may_cut_short:
        flattener.shortcut = SimpleNamespace(require=lambda node, line: False)
        flattener.require(constraint._node, 1)
    elif not flattener.shortcut.require(constraint._passing_node(), 1):
        assert builder.size().operands == 0
        return None
    return [(*heading, builder.arguments(n)) for n, heading in enumerate(builder.headings())]


def test_both_ways_write_the_same_records():
    relations = set()
    for rng in seeded("library shortcut", 3000):
        model = hcsp.Model()
        bits = [model.bool_var() for _ in range(3)]
        xs = [model.int_var(*rng.choice(DOMAINS)) for _ in range(3)] + bits[:1]
        constraint = random_constraint(rng, xs, bits)
        if (short := records(model._variables, constraint, True)) is not None:
            assert short == records(model._variables, constraint, False), constraint
            relations.add(short[0][1])
    assert relations == {"lin_eq", "lin_ne", "lin_le", "in", "clause"}


def test_shared_parts_are_read_once():
    model = hcsp.Model()
    x, y = model.int_var(0, 1), model.int_var(0, 1)
    total, either = x + y, (x == 1) | (y == 1)
    for _ in range(200):
        total, either = total + total - total, either | either
    model.add([total <= 1, either, y == 0])
    assert hcsp.Solver(model).solve().value([x, y]) == [1, 0]
