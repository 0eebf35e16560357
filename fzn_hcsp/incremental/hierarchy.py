"""Stands in for a `FlatSolver` of a model whose plan has a hierarchy of goals."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_hcsp.incremental.launchers import TeamLauncher
from fzn_hcsp.incremental.query import Conclusion, Goal, Progress, Query
from fzn_hcsp.incremental.solver import IncrementalSolver
from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution


def ranked_goals(model: "FlatModel") -> list[tuple[int, int]]:
    """Directions and objectives. The solve item's own comes after the hierarchy."""
    return model.plan.goals + [(model.direction, model.objective)] * abs(model.direction)


class HierarchySolver:
    """Each solution is better than the last in the first goal in which they differ."""

    def __init__(
        self,
        model: "FlatModel",
        ranked: list[tuple[int, int]],
        settings: Settings,
        processes: int,
        warn: Callable[[str], None],
    ) -> None:
        goals = [Goal(direction, operand) for direction, operand in ranked]
        shown = [x for output in model.outputs for x in output.operands] + [x for _, x in ranked]
        query = Query(model, shown, goals=goals, wants_each=settings.shows_improvements)
        is_parallel = processes > 1 and settings.learning != "none"
        self.solver = IncrementalSolver(
            settings, TeamLauncher(processes, warn) if is_parallel else None
        )
        self.assumed_bounds = self.solver.engine_for(query).assumed_bounds
        self.direction = goals[0].direction
        self.job = self.solver.submit(query)
        self.progress = Progress()

    @property
    def is_unbounded(self) -> bool:
        return self.progress.conclusion == Conclusion.UNBOUNDED

    def is_conclusive(self) -> bool:
        return self.progress.conclusion == Conclusion.PROVED

    def next_solution(self) -> "Solution | None":
        while self.progress.conclusion is None:
            self.progress = self.job.advance()
            if self.progress.solution is not None:
                return self.progress.solution
        return None

    def bound(self) -> int:
        """On the first goal."""
        return -self.direction * LARGEST if self.job.bound is None else self.job.bound

    def failures(self) -> int:
        return self.statistics().get("failures", 0)

    def statistics(self) -> dict[str, int]:
        return self.job.statistics()

    def disband(self) -> None:
        self.solver.launcher.disband()
