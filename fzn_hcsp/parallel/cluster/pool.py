"""Runs tasks on the workers of a roster, and moves those of a lost worker to another.

A task is pinned to its worker. Left to Dask, it could move to one that cannot load it.
"""

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from queue import Empty, Queue
from time import monotonic
from typing import Any, Generic, TypeVar
from uuid import uuid4

from fzn_hcsp.parallel.cluster.connection import (
    CANCELLATIONS,
    ClusterError,
    cause_of,
    talking_to_scheduler,
)
from fzn_hcsp.parallel.cluster.roster import Roster

_ROLL_CALL = 1.0  # seconds between looks at which workers there are

Work = TypeVar("Work")
Outcome = TypeVar("Outcome")


@dataclass(eq=False)
class PoolTask(Generic[Work, Outcome]):
    work: Work
    worker: str = ""  # empty while it waits for another
    future: Any = None
    losses: int = 0
    is_abandoned: bool = False  # since it lost too many workers
    outcome: Outcome | None = None


class Pool(Generic[Work, Outcome]):
    def __init__(
        self,
        client: Any,
        function: Callable[[Work], Outcome],
        warn: Callable[[str], None],
        *,
        task_per_thread: bool,
    ) -> None:
        from dask import config

        self._client, self._function, self._task_per_thread = client, function, task_per_thread
        self._roster = Roster(client, function.__module__, warn)
        self._next_roll_call = monotonic() + _ROLL_CALL
        # A `SimpleQueue` waits for ever if a signal's handler runs past the time-out.
        self._ended: Queue[tuple[PoolTask[Work, Outcome], Any, Any]] = Queue()
        self.tasks: list[PoolTask[Work, Outcome]] = []
        with talking_to_scheduler(client):
            setting = "distributed.scheduler.allowed-failures"
            self._allowed_losses: int = client.run_on_scheduler(config.get, setting)

    def vacancies(self) -> list[str]:
        """A worker for each further task that it can take, in turns."""
        load = Counter(task.worker for task in self.tasks)
        places = [
            (place, worker)
            for worker, threads in self._roster.threads.items()
            for place in range(load[worker], threads if self._task_per_thread else 1)
        ]
        return [worker for _, worker in sorted(places)]

    def submit(self, work: Work, worker: str) -> None:
        task: PoolTask[Work, Outcome] = PoolTask(work)
        self.tasks.append(task)
        self._start(task, worker)

    def wait(self) -> PoolTask[Work, Outcome] | None:
        """The next task to end, or None if it is time to look for vacancies again."""
        if monotonic() >= self._next_roll_call:
            self._call_roll()
            ended = None
        else:
            ended = self._next_to_end()
        waiting = [task for task in self.tasks if not (task.worker or task.is_abandoned)]
        for task, worker in zip(waiting, self.vacancies(), strict=False):
            self._start(task, worker)
        return ended

    def _start(self, task: PoolTask[Work, Outcome], worker: str) -> None:
        call = partial(self._function, task.work)  # Dask would search an argument for futures
        with talking_to_scheduler(self._client):
            key = f"{self._function.__name__}-{uuid4().hex}"
            task.worker, task.future = worker, self._client.submit(call, key=key, workers=[worker])
        threading.Thread(target=self._fetch, args=(task, task.future), daemon=True).start()

    def _fetch(self, task: PoolTask[Work, Outcome], future: Any) -> None:
        """In a thread, since even a finished task's result never comes if its worker is lost."""
        try:
            self._ended.put((task, future, future.result()))
        except (Exception, *CANCELLATIONS) as error:
            self._ended.put((task, future, error))

    def _next_to_end(self) -> PoolTask[Work, Outcome] | None:
        from distributed import KilledWorker

        try:
            task, future, outcome = self._ended.get(
                timeout=max(0, self._next_roll_call - monotonic())
            )
        except Empty:
            return None
        if future is not task.future:  # it has been moved since
            return None
        self.tasks.remove(task)
        if task.is_abandoned or isinstance(outcome, KilledWorker):
            task.is_abandoned = True
        elif isinstance(outcome, CANCELLATIONS):
            raise ClusterError(f"lost the scheduler: {cause_of(outcome)}")
        elif isinstance(outcome, Exception):
            raise ClusterError(f"on the worker at {task.worker}: {cause_of(outcome)}")
        else:
            task.outcome = outcome
        return task

    def _call_roll(self) -> None:
        self._roster.update()
        self._next_roll_call = monotonic() + _ROLL_CALL
        for task in self.tasks:
            if task.worker and task.worker not in self._roster.threads:
                self._take_back(task)

    def _take_back(self, task: PoolTask[Work, Outcome]) -> None:
        with talking_to_scheduler(self._client):
            task.future.cancel()
        task.worker, task.future = "", None
        task.losses += 1
        if task.losses > self._allowed_losses:
            task.is_abandoned = True
            self._ended.put((task, None, None))
