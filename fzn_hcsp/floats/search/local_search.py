"""Finds and improves points of a nonlinear system, by a series of LPs. It proves nothing.

Each LP has the atoms linearised at the last point. `restore` takes the shortest step that satisfies
them, which is Newton's method. `improve` takes the best step within a trust region, and restores.
"""

from collections.abc import Callable
from math import inf, isfinite

import numpy as np

from fzn_hcsp.floats.lp.simplex import Simplex, SimplexStatus, Vector
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.rows import ALWAYS, FloatRow, row_of
from fzn_hcsp.floats.statement.system import MixedSystem

Point = list[float]

NEWTON_STEPS = 25
PATIENCE = 4  # steps that do not reduce the violation
DESCENT_STEPS = 80
CONVERGED = 1e-13
PENALTY = 1e4  # for violating a linearised atom, where moving by one's own size costs 1


class PointSearch:
    """Its further columns are each argument's move up and down, then each atom's two excesses."""

    def __init__(self, system: MixedSystem, tolerance: float, poll: Callable[[], None]) -> None:
        self.system, self.tolerance = system, tolerance
        self.size, self.atoms = len(system.bounds), system.nonlinear
        self.arguments = sorted({column for atom in self.atoms for column in atom.arguments})
        self.first_excess = self.size + 2 * len(self.arguments)
        self.simplex = Simplex(self.first_excess + 2 * len(self.atoms), poll)
        self.rows = [row for row in system.rows if not row.is_integer and row.columns]
        self.simplex.add_rows(self.rows)
        self.simplex.add_rows(
            [
                FloatRow(
                    [column, self.size + 2 * place, self.size + 2 * place + 1], [1.0, -1.0, 1.0]
                )
                for place, column in enumerate(self.arguments)
            ]
        )
        self.lo = np.zeros(len(self.simplex.columns))
        self.hi = self.lo.copy()

    def enter(self, box: FloatBox, tracked: set[int], margin: float) -> None:
        """The integers are fixed in the box."""
        for column, declared in enumerate(self.system.bounds):
            self.lo[column], self.hi[column] = (
                box.interval(column) if column in tracked else declared
            )
        for number, row in enumerate(self.rows):
            if row.guard != ALWAYS or row.strictness:
                ends = (row.lo, row.hi - margin * row.strictness)
                self.simplex.set_row_bounds(
                    number, *(ends if box.holds(row.guard) else (-inf, inf))
                )

    def violation(self, point: Point) -> float:
        return max(atom.violation(point) for atom in self.atoms)

    def restore(self, point: Point, enough: float = CONVERGED) -> Point | None:
        """A point nearby that satisfies the atoms too."""
        best, least, failures = None, inf, 0
        for _ in range(NEWTON_STEPS):
            moved = self._step(point, 1.0, False)
            if moved is None:
                break
            point, violation = moved, self.violation(moved)
            if violation < 0.9 * least:
                best, least, failures = point, violation, 0
            else:
                failures += 1
            if least < enough or failures > (0 if least < self.tolerance else PATIENCE):
                break
        return best if least < self.tolerance else None

    def improve(self, point: Point, precision: float, to_beat: float) -> Point:
        """From a restored point, until a step promises too little to matter."""
        radius, cost_of = 0.25, self.system.cost_of
        for _ in range(DESCENT_STEPS):
            target = self.descend(point, radius)
            promise = 0.0 if target is None else cost_of(point) - cost_of(target)
            if target is None or promise <= max(precision, (cost_of(point) - to_beat) / 10):
                break
            reached = self.restore(target, self.tolerance / 100)
            gain = -inf if reached is None else cost_of(point) - cost_of(reached)
            if reached is not None and gain > 0:
                point = reached
            if gain > 0.6 * promise:
                radius = min(2 * radius, 1.0)
            elif gain < 0.3 * promise:
                radius /= 2 if gain > 0 else 4
        return point

    def descend(self, point: Point, radius: float) -> Point | None:
        """The best point of the linearised system, with the arguments within a relative radius."""
        return self._step(point, radius, True)

    def _step(self, point: Point, radius: float, descends: bool) -> Point | None:
        simplex, size, first_excess = self.simplex, self.size, self.first_excess
        lo, hi = self.lo[self.arguments], self.hi[self.arguments]
        start = np.minimum(np.maximum([point[column] for column in self.arguments], lo), hi)
        point = list(point)
        for place, (column, value) in enumerate(zip(self.arguments, start.tolist(), strict=True)):
            point[column] = value
            simplex.set_row_bounds(len(self.rows) + place, value, value)
        rows = self._linearised(point)
        if rows is None:
            return None
        simplex.keep_rows(len(self.rows) + len(self.arguments))
        simplex.add_rows(rows)
        scales = np.repeat(np.maximum(np.minimum(hi - lo, np.maximum(np.abs(start), 1.0)), 1e-6), 2)
        self.hi[size:first_excess] = radius * scales if descends else inf
        self.hi[first_excess:] = 0.0 if descends else inf
        simplex.set_bounds(self.lo, self.hi)
        simplex.set_costs(self._costs(point, scales, descends))
        return simplex.point()[:size] if simplex.solve() is SimplexStatus.OPTIMAL else None

    def _costs(self, point: Point, scales: Vector, descends: bool) -> Vector:
        costs, cost = np.zeros(len(self.lo)), self.system.cost
        costs[self.size : self.first_excess] = (1e-8 if descends else 1.0) / scales
        sizes = [max(1.0, abs(point[atom.result])) for atom in self.atoms]
        costs[self.first_excess :] = PENALTY / np.repeat(sizes, 2)
        if cost is not None:  # in a restoration, it only breaks ties
            weight = 1.0 if descends else 1e-5 / max(1.0, abs(point[cost >> 1]))
            costs[cost >> 1] = -weight if cost & 1 else weight
        return costs

    def _linearised(self, point: Point) -> list[FloatRow] | None:
        rows = []
        for place, atom in enumerate(self.atoms):
            summands, constant = atom.linearised(point)
            if not (isfinite(constant) and all(abs(a) < 1e15 for a, _ in summands)):
                return None
            excess = self.first_excess + 2 * place
            summands += [(-1.0, atom.result), (1.0, excess), (-1.0, excess + 1)]
            rows.append(row_of(summands, -constant, -constant))
        return rows
