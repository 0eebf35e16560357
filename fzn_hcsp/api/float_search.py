"""Answers the library's queries on a model with floats. Nothing is kept from one to the next."""

from collections.abc import Callable
from copy import copy
from math import isfinite
from typing import Any

from fzn_hcsp.api.results import SolutionWithFloats
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.floats.precision import Tolerances
from fzn_hcsp.floats.solver import solver_for
from fzn_hcsp.incremental.query import Conclusion, Progress, Query, gap_between
from fzn_hcsp.model.floats import FloatModel, FloatOutput, FloatSolution
from fzn_hcsp.model.settings import Settings


class FloatSearcher:
    def __init__(
        self, translation: Translation, settings: Settings, poll: Callable[[], None]
    ) -> None:
        self.translation, self.settings, self.poll = translation, settings, poll

    def submit(self, query: Query) -> "FloatJob":
        if len(query.goals) > 1:
            raise ValueError("a model with floats can have only one objective")
        return FloatJob(self, query)

    def model_for(self, query: Query) -> FloatModel:
        translation, floats = self.translation, self.translation.floats
        assert floats is not None
        model = copy(floats.model)
        direction = query.goals[0].direction if query.goals else 0
        model.integers = translation.flat_model(direction, translation.visible, query.conditions)
        plan = model.integers.plan = copy(model.integers.plan)
        plan.phases = [*plan.phases, *query.phases]
        plan.warm_start = [*plan.warm_start, *query.hints]
        model.objective = translation.float_objective if direction else None
        model.outputs = [
            *model.outputs,
            FloatOutput("shown", [*floats.variables.values()], None, 0),
        ]
        return model


class FloatJob:
    """A step lasts until the next solution, or until the poll raises."""

    def __init__(self, searcher: FloatSearcher, query: Query) -> None:
        self.query, self.model = query, searcher.model_for(query)
        self.floats = searcher.translation.floats
        self.is_listing = query.wants_each and not query.goals
        settings = searcher.settings.changed(all_solutions=self.is_listing, is_final=True)
        with searcher.translation.faults():
            self.solver = solver_for(self.model, settings, Tolerances())
        self.poll = searcher.poll
        self.solver.set_poll(self._heed)
        self.best: float | None = None

    def advance(self) -> Progress:
        try:
            solution = self.solver.next_solution()
        except CloseEnough:
            return self._progress(None, Conclusion.CLOSE_ENOUGH)
        if self.solver.is_unbounded:
            return self._progress(solution, Conclusion.UNBOUNDED)
        if solution is not None:
            is_last = not (self.query.goals or self.is_listing)
            return self._progress(solution, Conclusion.PROVED if is_last else None)
        if self.solver.is_conclusive():
            return self._progress(None, Conclusion.PROVED)
        return self._progress(None, Conclusion.UNSETTLED if self.solver.doubt else Conclusion.CUT)

    def close(self, is_sound: bool) -> Progress:
        return self._progress(None, None)

    def _heed(self) -> None:
        self.poll()
        if self.query.gap and self.best is not None and (bound := self._bound()) is not None:
            if gap_between(self.best, bound) <= self.query.gap:
                raise CloseEnough

    def _bound(self) -> Any:
        if not self.query.goals or self.solver.assumed_bounds or self.solver.is_unbounded:
            return None
        bound = self.solver.bound()
        return bound if isfinite(bound) else None

    def _progress(self, solution: FloatSolution | None, conclusion: Conclusion | None) -> Progress:
        found: Any = None
        if solution is not None and self.floats is not None:
            self.best = self.model.objective_in(solution) if self.query.goals else None
            numbers = {node: x.number for node, x in self.floats.variables.items()}
            found = SolutionWithFloats(solution.integers, solution.floats, numbers, self.best)
        core = range(len(self.query.conditions))
        return Progress(found, self._bound(), self.solver.statistics(), conclusion, core)


class CloseEnough(Exception):
    """The gap that the query allows is reached."""
