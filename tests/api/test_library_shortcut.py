"""The compiled way to flatten plain sums and clauses writes just what the general way does."""

import operator
from types import SimpleNamespace

import fzn_hcsp as hcsp
from fzn_hcsp.model.builder import Builder
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flatten.flattener import Flattener
from support.generators import seeded

COMPARISONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
FACTORS = [0, 1, 1, -1, -1, 2, -3, 2**20, 2**30, -(2**31), 2**59]
DOMAINS = [(0, 1), (-3, 4), (-3, 4), (0, 9), (1, 2), (2, 2), (-(2**60), 2**60), (5, 2**40)]


def random_sum(rng, xs, depth):
    if depth == 0:
        return rng.choice(xs)
    a, b = (random_sum(rng, xs, rng.randrange(depth)) for _ in range(2))
    k = rng.choice(FACTORS[: rng.choice([7, 7, 11])])
    return rng.choice([a + b, a - b, k * a, -a + k, a * k + b])


def random_constraint(rng, xs, bits):
    if rng.random() < 0.5:
        return random_comparison(rng, xs)
    options = [rng.choice([*bits, *(random_comparison(rng, xs) for _ in bits)]) for _ in range(3)]
    p, q, r = (rng.choice([option, ~option]) for option in options)
    return rng.choice([p | q, hcsp.any_of([p, q | r])])


def random_comparison(rng, xs):
    left = random_sum(rng, xs, rng.randrange(4))
    right = rng.choice([random_sum(rng, xs, 1), rng.randint(-4, 4), rng.choice(FACTORS), 2**60])
    test = rng.choice([*COMPARISONS, lambda x, _: x.is_in(range(-1, 3))])(left, right)
    return ~test if rng.random() < 0.1 else test


def records(variables, constraint, shortcut=None):
    """The flat model's definitions and constraints, and whether the shortcut wrote them all."""
    flattener = Flattener(builder := Builder())
    flattener.shortcut = shortcut or flattener.shortcut
    for node in variables:
        flattener.declare(node)
    if not (is_taken := flattener.shortcut.require(constraint._passing_node(), 1)):
        flattener.require(constraint._node, 1)
    written = [(*heading, builder.arguments(n)) for n, heading in enumerate(builder.headings())]
    return (flattener.flat_builder.names, written), is_taken


def test_both_ways_write_the_same_records():
    kinds = set()
    nothing = SimpleNamespace(require=lambda node, line: False, terms_of=lambda node: None)
    for rng in seeded("library shortcut", 1200):
        model = hcsp.Model()
        bits = [model.bool_var() for _ in range(3)]
        xs = [model.int_var(*rng.choice(DOMAINS)) for _ in range(3)] + bits[:1]
        constraint = random_constraint(rng, xs, bits)
        try:
            expected, _ = records(model._variables, constraint, nothing)
        except InputError:
            continue
        found, is_taken = records(model._variables, constraint)
        assert found == expected, constraint
        kinds.update(name for _, name, _ in found[1] if is_taken)
    assert kinds == {"lin_eq", "lin_ne", "lin_le", "in", "clause", None}


def test_shared_parts_are_read_once():
    model = hcsp.Model()
    x, y = model.int_var(0, 1), model.int_var(0, 1)
    total, either = x + y, (x == 1) | (y == 1)
    for _ in range(200):
        total, either = total + total - total, either | either
    model.add([total <= 1, either, y == 0])
    assert hcsp.Solver(model).solve().value([x, y]) == [1, 0]
