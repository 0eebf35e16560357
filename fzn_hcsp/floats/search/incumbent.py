"""Checks the points that the search of a mixed model finds, and keeps the cost to beat."""

from collections import deque
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.floats.precision import Tolerances, tidied
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.statement.system import MixedSystem
from fzn_hcsp.model.float_semantics import fault_in
from fzn_hcsp.model.floats import FloatModel, FloatSolution

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import Solution

STRICTER = 100  # the search asks so many times more of a point than the tolerance does


class FloatIncumbent:
    def __init__(self, model: FloatModel, system: MixedSystem, tolerances: Tolerances) -> None:
        self.model, self.system, self.tolerances = model, system, tolerances
        self.tolerance = tolerances.feasibility / STRICTER
        self.cost = inf
        self.cutoff = inf  # only solutions that cost no more are still looked for
        self.point: list[float] | None = None
        self.news: deque[FloatSolution] = deque()

    def checked(
        self, integers: "Solution", point: list[float], is_last_resort: bool = False
    ) -> FloatSolution | None:
        variables, columns = self.model.variables, self.system.columns
        values = [point[columns[x]] for x in variables]
        for floats in (list(map(tidied, values)), values):
            inside = [
                min(max(value, x.lo), x.hi) for value, x in zip(floats, variables, strict=True)
            ]
            solution = FloatSolution(integers, inside)
            tolerance = self.tolerance * (STRICTER if is_last_resort else 1)
            if fault_in(self.model, solution, tolerance) is None:
                return solution
        return None

    def improve(self, solution: FloatSolution, point: list[float]) -> bool:
        """False if it is not better."""
        cost = self.model.direction * self.model.objective_in(solution)
        gap = self.tolerances.gap_at(cost)
        if not cost < self.cost - gap / 1000 and self.model.objective is not None:
            return False
        if self.model.objective is None and cost >= self.cost:
            return False
        self.cost, self.point = cost, point
        self.cutoff = cost - (0.999 if self.model.objective is None else gap)
        self.news.append(solution)
        return True

    def confine(self, box: FloatBox) -> None:
        if self.system.cost is not None:
            box.impose(self.system.cost ^ 1, -self.cutoff, 0)
