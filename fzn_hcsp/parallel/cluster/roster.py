"""Which of a scheduler's workers can take our tasks.

The scheduler and the worker both unpickle a task, and a worker that cannot do so dies. So each is
first asked, through the standard library alone, whether it can load the tasks' module.
"""

import threading
from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name
from time import monotonic
from typing import Any

from fzn_hcsp import __version__
from fzn_hcsp.parallel.cluster import connection
from fzn_hcsp.parallel.cluster.connection import (
    CANCELLATIONS,
    ClusterError,
    cause_of,
    talking_to_scheduler,
)

_LINK_ERRORS = (OSError, *CANCELLATIONS)


class WorkerProbe(threading.Thread):
    """Examines one worker in the background, since one that has hung would hold up the rest."""

    def __init__(self, client: Any, worker: str, module: str) -> None:
        super().__init__(daemon=True)
        self.client, self.worker, self.module = client, worker, module
        self.defect: str | None = None  # empty if there is none, and None until it has answered
        self.start()

    def run(self) -> None:
        try:
            self.defect = _defect(self._ask, self.module)
        except _LINK_ERRORS:
            pass  # it is asked again, if it is still there

    def _ask(self, name: str) -> object:
        return self.client.run(resolve_name, name, workers=[self.worker])[self.worker]


class Roster:
    def __init__(self, client: Any, module: str, warn: Callable[[str], None]) -> None:
        """Raises ClusterError if the scheduler, or every worker that it has, is of no use."""
        self._client, self._module, self._warn = client, module, warn
        self._probes: dict[str, WorkerProbe] = {}
        self._named: set[str] = set()  # workers that a warning has named
        self.threads: dict[str, int] = {}  # of each worker that can take tasks
        with talking_to_scheduler(client):
            defect = _defect(partial(client.run_on_scheduler, resolve_name), module)
        if defect:
            raise ClusterError(f"the scheduler at {client.scheduler.address} {defect}")
        self._await_first_answers()
        self.update()
        if not self.threads:
            state = "no worker is ready" if self._probes else "the scheduler has no workers"
            warn(f"{state} yet; waiting for one")

    def update(self) -> None:
        present, had_any = self._probe_newcomers(), bool(self.threads)
        self.threads = {}
        for worker, probe in self._probes.items():
            if probe.defect == "":
                self.threads[worker] = present[worker]
            elif probe.defect and worker not in self._named:
                self._named.add(worker)
                self._warn(f"the worker at {worker} {probe.defect}; it gets no work")
        if had_any and not self.threads:
            self._warn("the last worker has gone; waiting for another")

    def _await_first_answers(self) -> None:
        self._probe_newcomers()
        probes, deadline = list(self._probes.values()), monotonic() + connection.CONNECT_SECONDS
        for probe in probes:
            probe.join(max(0, deadline - monotonic()))
        if probes and all(probe.defect for probe in probes):
            first = probes[0]
            raise ClusterError(f"no worker can be used: the one at {first.worker} {first.defect}")

    def _probe_newcomers(self) -> dict[str, int]:
        """Returns the threads of every worker that there is."""
        with talking_to_scheduler(self._client):
            present: dict[str, int] = self._client.nthreads()
        known = {
            worker: probe
            for worker, probe in self._probes.items()
            if probe.is_alive() or probe.defect is not None
        }
        self._probes = {
            worker: known.get(worker) or WorkerProbe(self._client, worker, self._module)
            for worker in present
        }
        return present


def _defect(ask: Callable[[str], object], module: str) -> str:
    """Why the process that `ask` looks names up in cannot load our tasks. Empty if it can."""
    try:
        if (version := ask("fzn_hcsp:__version__")) != __version__:
            return f"has hcsp-py {version}, not {__version__}"
        ask(f"{module}:__name__")
    except _LINK_ERRORS:
        raise
    except Exception as error:  # whatever an import raised there
        if isinstance(error, ModuleNotFoundError) and error.name == "fzn_hcsp":
            return f"lacks hcsp-py {__version__}"
        return f"cannot load hcsp-py: {cause_of(error)}"
    return ""
