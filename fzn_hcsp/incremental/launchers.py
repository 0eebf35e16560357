"""Solvers on several cores or machines. They fork, and change how signals are handled."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, Any

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.incremental.solver import SingleLauncher
from fzn_hcsp.model.settings import Settings

if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

    from fzn_hcsp.parallel.cluster.coordinator import Coordinator
    from fzn_hcsp.parallel.processes.team import Team


class TeamLauncher:
    is_parallel = True

    def __init__(self, processes: int, warn: "Callable[[str], None]") -> None:
        self.processes, self.warn = processes, warn
        self.team: Team | None = None

    def start(self, model: "FlatModel", settings: Settings) -> FlatSolver:
        from fzn_hcsp.parallel.processes.team import Team

        if settings.all_solutions:
            return SingleLauncher().start(model, settings)
        self.team = Team(self.warn)
        return self.team.start(model, settings, self.processes)

    def disband(self) -> None:
        team, self.team = self.team, None
        if team is not None:
            team.disband()
            for channel in team.channels:
                channel.close()


class ClusterLauncher:
    is_parallel = True

    def __init__(self, address: str, local_workers: int, warn: "Callable[[str], None]") -> None:
        self.address, self.local_workers, self.warn = address, local_workers, warn
        self.coordinator: Coordinator | None = None

    def start(self, model: "FlatModel", settings: Settings) -> FlatSolver:
        from fzn_hcsp.parallel.cluster.coordinator import Coordinator

        self.coordinator = Coordinator(model.copy(), model, settings, self.warn)
        with _as_connection_error():
            self.coordinator.start(self.address, self.local_workers, inf)
        stand_in: Any = _OnCluster(self.coordinator)
        solver: FlatSolver = stand_in
        return solver

    def disband(self) -> None:
        coordinator, self.coordinator = self.coordinator, None
        if coordinator is not None:
            coordinator.connection.close()


class _OnCluster:
    """It never pauses, and takes no solution to start from."""

    def __init__(self, coordinator: "Coordinator") -> None:
        self.coordinator = coordinator

    def __getattr__(self, name: str) -> object:
        return getattr(self.coordinator, name)

    def next_solution(self) -> "Solution | None":
        with _as_connection_error():
            return self.coordinator.next_solution()

    def keep_pausing(self) -> None:
        pass

    def start_from(self, solution: "Solution", floor: int | None) -> None:
        pass


@contextmanager
def _as_connection_error() -> Iterator[None]:
    from fzn_hcsp.parallel.cluster.connection import ClusterError

    try:
        yield
    except ClusterError as error:
        raise ConnectionError(str(error)) from None
