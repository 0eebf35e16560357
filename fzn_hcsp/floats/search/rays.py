"""Shows that a mixed model's objective has no bound: a solution improves for ever along a line."""

from fractions import Fraction
from math import inf

import numpy as np

from fzn_hcsp.floats.lp.exact import corrected
from fzn_hcsp.floats.lp.simplex import Simplex, SimplexStatus
from fzn_hcsp.floats.precision import rational
from fzn_hcsp.floats.propagation.rows import ALWAYS, FloatRow
from fzn_hcsp.floats.statement.system import MixedSystem


def has_ray(system: MixedSystem, point: list[float]) -> bool:
    """Only what occurs in nothing but rows may move. A rational direction scales to whole steps."""
    assert system.cost is not None
    rows = [
        FloatRow(row.columns, row.coefficients, *_cone(row.lo, row.hi))
        for row in system.rows
        if row.guard == ALWAYS or round(point[row.guard >> 1]) != row.guard & 1
    ]
    cones = _cones(system)
    objective, sign = system.cost >> 1, -1 if system.cost & 1 else 1
    direction = _direction(rows, cones, objective, sign)
    if sign * direction.get(objective, 0) >= 0:
        return False
    if not all(cones[column][0] <= step <= cones[column][1] for column, step in direction.items()):
        return False
    return all(row.lo <= _exact_activity(row, direction) <= row.hi for row in rows)


def _cone(lo: float, hi: float) -> tuple[float, float]:
    return -inf if lo == -inf else 0.0, inf if hi == inf else 0.0


def _cones(system: MixedSystem) -> list[tuple[float, float]]:
    cones = [_cone(*bounds) for bounds in system.bounds]
    held = {column for atom in system.nonlinear for column in atom.columns()}
    entangled = system.integer_rows.nonlinear_operands()
    for column, operand in system.operands.items():
        cones[column] = _cone(*system.integer_rows.range_of(operand))
        if operand in entangled or not system.has_all_integer_rows:
            held.add(column)
    return [(0.0, 0.0) if column in held else cone for column, cone in enumerate(cones)]


def _direction(
    rows: list[FloatRow], cones: list[tuple[float, float]], objective: int, sign: int
) -> dict[int, Fraction]:
    """The LP's suggestion, made exact on the rows that it leaves tight."""
    simplex, costs = Simplex(len(cones)), np.zeros(len(cones))
    lo, hi = np.array(cones).T
    costs[objective] = sign
    lo[objective], hi[objective] = max(lo[objective], -1.0), min(hi[objective], 1.0)
    simplex.add_rows(rows)
    simplex.set_bounds(lo, hi)
    simplex.set_costs(costs)
    if simplex.solve() is not SimplexStatus.OPTIMAL:
        return {}
    steps = simplex.point()
    values = {column: Fraction(step) for column, step in enumerate(steps) if abs(step) > 1e-13}
    equations = []
    for row in rows:
        pairs = [(a, c) for a, c in zip(row.coefficients, row.columns, strict=True) if c in values]
        if abs(row.activity(steps)) <= 1e-9 * sum(abs(a * steps[c]) for a, c in pairs):
            equations.append({column: rational(a) for a, column in pairs})
    return corrected(values, equations)


def _exact_activity(row: FloatRow, direction: dict[int, Fraction]) -> Fraction:
    pairs = zip(row.coefficients, row.columns, strict=True)
    return sum((rational(a) * direction[c] for a, c in pairs if c in direction), Fraction(0))
