"""Random arithmetic over wide and unbounded variables, in FlatZinc and in z3's terms.

Enumeration cannot judge these. Each is drawn round a small planted point, and z3 checks claims.
"""

import operator
import random
from dataclasses import dataclass

import z3

from fzn_hcsp.model.settings import LEARNING_MODES
from support.generators import random_settings

DOMAINS = ((None, None),) * 3 + ((-9, None), (None, 9), (-(10**6), 10**6), (-9, 10**9))
COMPARISONS = {"eq": operator.eq, "le": operator.le, "ne": operator.ne}
MAX_PLANTED = 10**12  # of a subexpression
# A search must end on the first two. The last may have no solution, or none that can be found.
KINDS = ("planted", "nearest", "arbitrary")


def _choose(condition, then, otherwise):
    if isinstance(condition, bool):
        return then if condition else otherwise
    return z3.If(condition, then, otherwise)


def _abs(x):
    return _choose(x < 0, -x, x)


def _div(x, y):
    size = _abs(x) // _abs(y) if isinstance(x + y, int) else _abs(x) / _abs(y)
    return _choose((x < 0) == (y < 0), size, -size)


FUNCTIONS = {  # of integers or of z3's terms
    "times": operator.mul,
    "div": _div,
    "mod": lambda x, y: x - y * _div(x, y),
    "pow": lambda x, y: x * x * (x if y == 3 else 1),
    "abs": _abs,
    "max": lambda x, y: _choose(x < y, y, x),
    "min": lambda x, y: _choose(x < y, x, y),
}


@dataclass
class Value:
    name: str
    term: object  # z3's
    planted: int


def _constant(number):
    return Value(str(number), number, number)


class WideModel:
    """A solution is seen as `row`: the objective or else 0, then the unknowns."""

    def __init__(self, seed):
        self.rng = rng = random.Random(f"wide {seed}")
        self.kind = rng.choice(KINDS)
        self.declarations, self.constraints, self.formulas = [], [], []
        self.unknowns = [self._unknown() for _ in range(rng.randint(1, 3))]
        self.values = list(self.unknowns)
        for _ in range(rng.randint(0, 4)):
            self._add_function()
        for _ in range(rng.randint(1, 3)):
            self._add_constraint()
        self.goal, self.objective = self._goal()
        self.settings = random_settings(rng, LEARNING_MODES) | {
            "all_solutions": self.kind == "arbitrary" and self.goal == "satisfy",
            "reduce_interval": 2000,
            "slice_work": 100_000,
            "strengthens": True,
        }

    def row(self):
        return [self.objective, *self.unknowns]

    def text(self):
        indices, names = f"[1..{len(self.row())}]", ", ".join(x.name for x in self.row())
        items = [
            *self.declarations,
            f"array {indices} of var int: row :: output_array({indices}) = [{names}]",
            *(f"constraint {constraint}" for constraint in self.constraints),
            f"solve {self.goal}" + f" {self.objective.name}" * (self.goal != "satisfy"),
        ]
        return "".join(f"{item};\n" for item in items)

    def _variable(self, planted, domain="int"):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {domain}: {name}")
        return Value(name, z3.Int(name), planted)

    def _unknown(self):
        lo, hi = self.rng.choice(DOMAINS)
        x = self._variable(self.rng.randint(-9, 9), "int" if None in (lo, hi) else f"{lo}..{hi}")
        for low, high in ((_constant(lo), x), (x, _constant(hi))):
            if None not in (low.planted, high.planted):
                self.constraints.append(f"int_le({low.name}, {high.name})")
                self.formulas.append(low.term <= high.term)
        return x

    def _apply(self, name, *arguments):
        result = self._variable(FUNCTIONS[name](*(x.planted for x in arguments)))
        self.constraints.append(f"int_{name}({', '.join(x.name for x in (*arguments, result))})")
        self.formulas.append(result.term == FUNCTIONS[name](*(x.term for x in arguments)))
        if name in ("div", "mod"):
            self.formulas.append(arguments[1].term != 0)
        return result

    def _sum(self, pairs, offset=0):
        total = self._variable(offset + sum(a * x.planted for a, x in pairs))
        self._compare("eq", [*pairs, (-1, total)], -offset)
        return total

    def _compare(self, relation, pairs, limit, control=None):
        coefficients, names = [a for a, _ in pairs], ", ".join(x.name for _, x in pairs)
        arguments = f"{coefficients}, [{names}], {limit}"
        formula = COMPARISONS[relation](sum(a * x.term for a, x in pairs), limit)
        if control is None:
            self.constraints.append(f"int_lin_{relation}({arguments})")
            self.formulas.append(formula)
        else:
            self.constraints.append(f"int_lin_{relation}_reif({arguments}, {control})")
        return formula

    def _pairs(self):
        rng = self.rng
        chosen = {x.name: x for x in rng.choices(self.values + self.values[-2:], k=3)}
        return [(rng.choice((-7, -3, -2, -1, -1, 1, 1, 2, 4, 6)), x) for x in chosen.values()]

    def _add_function(self):
        rng = self.rng
        name = rng.choice([*FUNCTIONS, "times", "times", "mod", "sum"])
        x, y = rng.choices(self.values, k=2)
        if name == "pow":
            y = _constant(rng.randint(2, 3))
        elif name in ("div", "mod") and (y.planted == 0 or rng.random() < 0.6):
            y = _constant(rng.choice((-3, 2, 3, 4, 6, 7, 10)))
        if name == "sum":
            self.values.append(self._sum(self._pairs(), rng.randint(-5, 5)))
        elif max(abs(x.planted) ** 3, abs(x.planted * y.planted)) <= MAX_PLANTED:
            self.values.append(self._apply(name, *((x,) if name == "abs" else (x, y))))

    def _comparison(self, is_true):
        """At the planted point it holds, or else it may."""
        rng, pairs = self.rng, self._pairs()
        relation = rng.choice(("eq", "eq", "le", "le", "ne"))
        if relation == "le" and rng.random() < 0.3 and all(abs(x.planted) < 99 for _, x in pairs):
            pairs = [(a * 10**15 // 7 + rng.randint(-3, 3), x) for a, x in pairs]
        limit = sum(a * x.planted for a, x in pairs)
        limit += {"eq": 0, "le": rng.randint(0, 3), "ne": 1}[relation]
        return relation, pairs, limit + (0 if is_true else rng.choice((-100, -4, -1, 1)))

    def _add_constraint(self):
        is_true = self.kind != "arbitrary" or self.rng.random() < 0.6
        if self.rng.random() < 0.75:
            self._compare(*self._comparison(is_true))
            return
        controls = [self._variable(0, "bool").name for _ in range(2)]
        first = self._compare(*self._comparison(is_true), controls[0])
        second = self._compare(*self._comparison(False), controls[1])
        self.constraints.append(f"bool_clause([{', '.join(controls)}], [])")
        self.formulas.append(z3.Or(first, second))

    def _goal(self):
        if self.kind == "nearest":
            return "minimize", self._sum([(1, self._apply("abs", x)) for x in self.unknowns])
        if self.kind == "planted" or self.rng.random() < 0.4:
            return "satisfy", _constant(0)
        return self.rng.choice(("minimize", "maximize")), self._sum(self._pairs())
