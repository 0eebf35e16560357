"""Bounds that intervals cannot give, since a variable occurs twice: `x * x - 5 * x + 6 = 0`.

Definitions are substituted until polynomials are left. Far from 0 their leading terms outweigh the
rest, which can show that no solution lies there.
"""

from itertools import pairwise
from math import gcd, inf

from fzn_hcsp.model.builder import TRUE, constant_in
from fzn_hcsp.presolve.polynomials import (
    Box,
    Polynomial,
    collect,
    is_positive,
    negated,
    substitute,
)
from fzn_hcsp.presolve.records import (
    ConstraintRecord,
    bounds_of,
    constraints_on_open_variables,
    open_variables,
)

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

MAX_DEGREE = 6
MAX_MONOMIALS = 24  # of a definition that is substituted
MAX_WORK = 30_000  # monomials read
RADII = (1 << 8, 1 << 14, 1 << 19, 1 << 29)  # whose 6th, 4th, 3rd and 2nd powers are in range


def polynomial_bounds(model: "FlatModel") -> Box | None:
    """For some of the open variables: bounds that every solution keeps. None if there is none."""
    records = [c for c in constraints_on_open_variables(model) if c.control == TRUE]
    if not any(c.name in ("times", "pow") for c in records):
        return {}
    system = System(model, sorted(records, key=lambda c: not c.arguments))
    if any(is_positive(p, system.box) for p in system.rows):
        return None
    found = {}
    for x in sorted(system.open & system.box.keys()):
        if system.narrow(x, 1) | system.narrow(x, -1):
            found[x] = system.box[x]
    return found


class System:
    """Polynomials that are at most 0 in every solution."""

    def __init__(self, model: "FlatModel", records: list[ConstraintRecord]) -> None:
        self.model, self.open, self.work_left = model, set(open_variables(model)), MAX_WORK
        self.rows = [_polynomial(c) for c in records if c.name == "<="]
        equations = [p for c in records if c.name != "<=" and (p := _polynomial(c))]
        for index in range(len(equations)):
            if self.work_left > 0:
                self._eliminate(equations, index)
        self.rows += equations + list(map(negated, equations))
        self.box: Box = {x: bounds_of(model, x) for p in self.rows for m in p for x in m}

    def narrow(self, x: int, sign: int) -> bool:
        """Tries to close one side."""
        lo, hi = self.box[x]
        for radius in RADII if (hi if sign > 0 else -lo) == inf else ():
            edge = int(max(lo, 0) + radius if sign > 0 else min(hi, 0) - radius)
            if self._is_empty({**self.box, x: (edge, inf) if sign > 0 else (-inf, edge)}, radius):
                self.box[x] = (lo, edge) if sign > 0 else (edge, hi)
                return True
        return False

    def _eliminate(self, equations: list[Polynomial], index: int) -> None:
        """If the equation defines an open variable, that variable's bounds take its place."""
        divisor = gcd(*equations[index].values())
        p = {monomial: a // divisor for monomial, a in equations[index].items()}
        mentions = [x for monomial in p for x in monomial]
        defined = [x for x in mentions if abs(p.get((x,), 0)) == 1 and mentions.count(x) == 1]
        x = max(self.open.intersection(defined), default=None)
        if x is None or len(p) > MAX_MONOMIALS:
            return
        value = {monomial: -a * p[x,] for monomial, a in p.items() if monomial != (x,)}
        for end, sign in zip(bounds_of(self.model, x), (-1, 1), strict=True):
            self.rows += [collect([([x], sign), ([], -sign * int(end))])] if abs(end) < inf else []
        for polynomials in (equations, self.rows):
            polynomials[:] = [self._substitute(q, x, value) for q in polynomials]

    def _substitute(self, p: Polynomial, x: int, value: Polynomial) -> Polynomial:
        """One that would grow too large becomes 0, which says nothing."""
        self.work_left -= len(p)
        if not any(x in monomial for monomial in p):
            return p
        growth = max(map(len, value), default=0) - 1
        size = sum(len(value) ** monomial.count(x) for monomial in p)
        degree = max(len(monomial) + growth * monomial.count(x) for monomial in p)
        return substitute(p, x, value) if degree <= MAX_DEGREE and size <= MAX_MONOMIALS**2 else {}

    def _is_empty(self, box: Box, radius: int) -> bool:
        """Splits each other open variable at 0, ±1 and ±radius, until a row fails in each part."""
        self.work_left -= sum(map(len, self.rows))
        if self.work_left < 0:
            return False
        if any(is_positive(p, box) for p in self.rows):
            return True
        cuts = (-inf, 1 - radius, -1, 0, 1, 2, radius, inf)
        for x, (lo, hi) in box.items():
            parts = [(max(lo, first), min(hi, end - 1)) for first, end in pairwise(cuts)]
            parts = [part for part in parts if part[0] <= part[1]]
            if x in self.open and len(parts) > 1:
                return all(self._is_empty({**box, x: part}, radius) for part in parts)
        return False


def _polynomial(c: ConstraintRecord) -> Polynomial:
    """Of an equation or an inequality; 0 for any other constraint."""
    if c.name in ("=", "<="):
        return collect(_term([x], coefficient) for x, coefficient in c.terms.items())
    if c.name not in ("times", "pow"):
        return {}
    x, y, z = c.arguments
    exponent = constant_in(y[0]) or 0
    if c.name == "pow" and not 0 < exponent <= MAX_DEGREE:
        return {}
    return collect([_term(x + y if c.name == "times" else x * exponent, 1), _term(z, -1)])


def _term(operands: list[int], coefficient: int) -> tuple[list[int], int]:
    for x in operands:
        coefficient *= 1 if (value := constant_in(x)) is None else value
    return [x for x in operands if constant_in(x) is None], coefficient
