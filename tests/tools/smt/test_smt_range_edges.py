"""Formulas whose constants lie at the edge of the solver's range: no answer contradicts z3."""

from collections import Counter

import z3

from fzn_hcsp.tools.smt.script import Script
from support.generators import LARGEST, seeded


def constant(rng):
    size = rng.choice((0, 5, LARGEST // 2, LARGEST, LARGEST, 2 * LARGEST)) + rng.randint(0, 2) - 1
    return str(abs(size)) if rng.random() < 0.6 else f"(- {abs(size)})"


def formula(rng, depth):
    if depth and rng.random() < 0.6:
        if rng.random() < 0.3:
            return f"(not {formula(rng, depth - 1)})"
        parts = " ".join(formula(rng, depth - 1) for _ in range(2))
        return f"({rng.choice(('and', 'or', 'xor', '=>'))} {parts})"
    term = rng.choice(("x", "x", "x", "y", "(+ x y)", "(- x y)", "(* 2 y)", "(abs x)"))
    return f"({rng.choice(('<', '<=', '=', '>=', '>', 'distinct'))} {term} {constant(rng)})"


def test_sat_and_unsat_hold_of_all_integers():
    answers = Counter()
    for rng in seeded("edges", 300):
        text = "(declare-const x Int) (declare-const y Int)"
        text += "".join(f"(assert {formula(rng, 2)})" for _ in range(rng.randint(1, 4)))
        oracle, said = z3.SimpleSolver(), []
        oracle.from_string(text)
        Script(said.append, lambda message: None, 1).run([f"{text} (check-sat)"])
        assert said in (["unknown"], [str(oracle.check())]), text
        answers.update(said)
    assert answers["sat"] > 50 and answers["unsat"] > 5
