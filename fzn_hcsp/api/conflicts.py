"""Finds a minimal set of a model's lines that has no solution."""

from collections.abc import Callable
from math import inf
from typing import TYPE_CHECKING

from fzn_hcsp.explain.mus import shrink
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.model.builder import FALSE, REIFIABLE, Builder
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN, DEFINITION
from fzn_hcsp.model.plan import Output, SearchPlan
from fzn_hcsp.model.value_sets import size

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel


class ConflictFinder:
    """A line is switched on by assuming its selector. A rigid one has none, since a global
    constraint takes no condition: to drop it takes a new solver."""

    def __init__(
        self,
        model: "FlatModel",
        new_solver: Callable[["FlatModel"], FlatSolver],
        poll: Callable[[], None],
    ) -> None:
        self.builder = builder = Builder(model)
        self.new_solver = new_solver
        self.poll = poll  # a solver does not call it in a short search
        headings = [heading for heading in builder.headings() if heading[0] != DEFINITION]
        # Bounds are inferred only from unconditional constraints.
        is_open = any(size(builder.domain(x)) == inf for x in builder.variables())
        self.rigid = {line: None for line, name in headings if is_open or name not in REIFIABLE}
        soft = dict.fromkeys(line for line, _ in headings if line not in self.rigid)
        self.selectors = {line: builder.new_variable(BOOLEAN) for line in soft}
        self.loaded: tuple[set[int], FlatSolver] | None = None  # and the rigid lines that it has
        self.assumed_bounds = False  # the latest refutation rested on them

    def find(self) -> list[int] | None:
        candidates = self._refute([*self.rigid, *self.selectors])
        return None if candidates is None else shrink(candidates, self._refute)

    def _refute(self, lines: list[int]) -> list[int] | None:
        """Those of the lines that a refutation rests on, or None if they have a solution."""
        self.poll()
        solver = self._solver_with({line for line in lines if line in self.rigid})
        soft = [line for line in lines if line in self.selectors]
        solver.assume([(self.selectors[line], 1, 1, True) for line in soft])
        if solver.next_solution() is not None:
            return None
        self.assumed_bounds = not solver.is_conclusive()
        core = {soft[index] for index in solver.core()}
        return [line for line in lines if line in core or line in self.rigid]

    def _solver_with(self, rigid: set[int]) -> FlatSolver:
        if self.loaded is None or self.loaded[0] != rigid:
            dropped = {line: FALSE for line in self.rigid if line not in rigid}
            model = self.builder.build_relaxed(self.selectors | dropped)
            model.outputs = [Output("selectors", list(self.selectors.values()), True, None)]
            model.plan = SearchPlan()
            self.loaded = rigid, self.new_solver(model)
        return self.loaded[1]
