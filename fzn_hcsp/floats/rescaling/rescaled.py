"""Solves a rescaled model with the integer solver, and computes the floats of each solution."""

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.floats.definitions import evaluate
from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.rescaling.rescaling import Rescaling
from fzn_hcsp.floats.stream import ROUNDING, FloatSolver
from fzn_hcsp.model.float_semantics import fault_in
from fzn_hcsp.model.floats import FloatModel, FloatSolution
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution


class RescaledSolver(FloatSolver):
    def __init__(
        self,
        model: FloatModel,
        rescaling: Rescaling,
        settings: Settings,
        tolerances: Tolerances,
        start: "Callable[[FlatModel, Settings], FlatSolver]",
    ) -> None:
        self.model, self.rescaling, self.tolerances = model, rescaling, tolerances
        self.shown = [x for output in model.integers.outputs for x in output.operands]
        self.shown_floats = model.shown_variables()
        hidden = sorted(set(rescaling.operands_behind(self.shown_floats)) - set(self.shown))
        self.seen: set[tuple[float, ...]] | None = None  # if hidden integers can repeat a solution
        if hidden and (settings.all_solutions or not self.shown):
            rescaling.integers.outputs.append(Output("floats", hidden, False, [(1, len(hidden))]))
            self.seen = set() if settings.all_solutions else None
        self.best_cost = inf
        self.solver = start(rescaling.integers, settings)

    @property
    def assumed_bounds(self) -> bool:
        return self.solver.assumed_bounds

    @property
    def is_unbounded(self) -> bool:
        return self.solver.is_unbounded

    def next_solution(self) -> FloatSolution | None:
        while (integers := self.solver.next_solution()) is not None:
            solution = self._with_floats(integers)
            if solution is None:
                self.doubt = ROUNDING
            elif self._is_news(solution):
                return solution
        return None

    def _with_floats(self, integers: "Solution") -> FloatSolution | None:
        """None if doubles cannot show it, as when they cannot tell two large integers apart."""
        floats = evaluate(self.model, self.rescaling.definitions, integers)
        solution = FloatSolution(integers, floats)
        return None if fault_in(self.model, solution, self.tolerances.feasibility) else solution

    def _is_news(self, solution: FloatSolution) -> bool:
        if self.model.direction:
            cost = self.model.direction * self.model.objective_in(solution)
            is_better, self.best_cost = cost < self.best_cost, min(cost, self.best_cost)
            return is_better
        if self.seen is None:
            return True
        key = (*map(solution.integers.value, self.shown), *map(solution.value, self.shown_floats))
        count = len(self.seen)
        self.seen.add(key)
        return len(self.seen) > count

    def is_conclusive(self) -> bool:
        return not self.doubt and self.solver.is_conclusive()

    def bound(self) -> float:
        rescaling, direction = self.rescaling, self.model.direction
        if self.model.objective is None:
            return self.solver.bound()
        bound = float(rescaling.unit * self.solver.bound()) + rescaling.offset
        return direction * min(direction * bound - rescaling.error, self.best_cost)

    def set_poll(self, poll: Callable[[], None] | None) -> None:
        self.solver.set_poll(poll)

    def statistics(self) -> dict[str, int]:
        return self.solver.statistics()

    def sizes(self) -> dict[str, int]:
        return self.solver.sizes()
