"""Elimination and polynomial bounds, on random systems, against z3 and enumeration."""

from collections import Counter
from itertools import islice, product
from math import inf, prod

import pytest
import z3

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.presolve.polynomials import collect, is_positive
from support.generators import seeded


def random_system(rng):
    """Equations and remainders, as FlatZinc and for z3."""
    names = [f"x{n}" for n in range(rng.randint(2, 4))]
    xs, r = list(map(z3.Int, names)), z3.Int("r")
    items = [*(f"var int: {name} :: output_var" for name in names), "var 0..3: r :: output_var"]
    formulas = [r >= 0, r <= 3]
    for _ in range(rng.randint(1, len(names))):
        *weights, total = (rng.randint(-9, 9) for _ in range(len(names) + 2))
        if rng.random() < 0.7:
            items.append(f"constraint int_lin_eq({weights}, [{', '.join(names)}, r], {total})")
            formulas.append(sum(a * x for a, x in zip(weights, [*xs, r], strict=True)) == total)
            continue
        x, modulus, rest = rng.choice(xs), rng.randint(2, 12), rng.choice((r, r, -1, 0, 1))
        items.append(f"constraint int_mod({x}, {rng.choice((modulus, -modulus))}, {rest})")
        formulas.append(z3.If(x < 0, -(-x % modulus), x % modulus) == rest)
    return "".join(f"{item};\n" for item in items), [*xs, r], formulas


def test_elimination_keeps_each_solution():
    """A few that z3 finds are pinned down after presolve, by assumptions."""
    verdicts = Counter()
    for rng in seeded("equations", 120):
        items, unknowns, formulas = random_system(rng)
        model = read_flatzinc(f"{items}solve satisfy;".encode(), pytest.fail)
        solver, oracle = FlatSolver(model, Settings()), z3.SimpleSolver()
        oracle.add(*formulas)
        verdict = oracle.check()
        verdicts[str(verdict)] += 1
        if verdict == z3.unsat:
            assert solver.next_solution() is None and solver.is_conclusive(), items
        for _ in islice(iter(lambda oracle=oracle: oracle.check() == z3.sat, False), 3):
            values = [oracle.model().eval(x, True).as_long() for x in unknowns]
            outputs = zip(model.outputs, values, strict=True)
            solver.assume([(x.operands[0], value, value, True) for x, value in outputs])
            assert solver.next_solution() is not None, (items, values)
            oracle.add(z3.Or([x != value for x, value in zip(unknowns, values, strict=True)]))
    assert verdicts["sat"] > 30 and verdicts["unsat"] > 10


def test_a_polynomial_that_is_called_positive_is():
    sides = [(-inf, inf), (-inf, -2), (-inf, 1), (0, inf), (3, inf), (-2, inf), (-3, 2), (1, 4)]
    positive = 0
    for rng in seeded("polynomials", 1500):
        p = collect(
            (rng.choices((1, 3), k=rng.randint(0, 3)), rng.randint(-3, 6)) for _ in range(4)
        )
        box = {1: rng.choice(sides), 3: rng.choice(sides)}
        if is_positive(p, box):
            positive += 1
            values = [*range(-6, 7), -1000, 1000]
            for point in product(
                *([v for v in values if lo <= v <= hi] for lo, hi in box.values())
            ):
                assert sum(a * prod(point[x >> 1] for x in m) for m, a in p.items()) > 0, (p, box)
    assert positive > 50
