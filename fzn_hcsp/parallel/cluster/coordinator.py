"""`--cluster`: stands in for a `FlatSolver`, and has a Dask scheduler's workers do the search."""

import multiprocessing
import os
import signal
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from time import monotonic
from typing import TYPE_CHECKING
from uuid import uuid4

from fzn_hcsp.flat_solver import assumed_range_of
from fzn_hcsp.model.flat_model import Solution
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.cluster.connection import LOCAL, ClusterError, connect
from fzn_hcsp.parallel.cluster.ledger import Ledger
from fzn_hcsp.parallel.cluster.pool import Pool
from fzn_hcsp.parallel.cluster.worker import Order, run_order
from fzn_hcsp.parallel.processes.team import MAX_PROCESSES
from fzn_hcsp.presolve.finite_domains import ClosedModel

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

_SLICE = 0.4  # seconds: long beside a task's overhead, and the most that an idle worker waits
_SHORT_SLICE = 0.05  # while a worker is idle, or time is almost up


class Coordinator:
    def __init__(
        self,
        model: "FlatModel",
        contents: "bytes | FlatModel",
        settings: Settings,
        warn: Callable[[str], None],
    ) -> None:
        closed = ClosedModel(model, settings)
        self.assumed_range = assumed_range_of(closed)
        self.assumed_bounds = closed.is_cut
        self.model, self.contents, self.settings, self.warn = model, contents, settings, warn
        self.ledger = Ledger(closed.model, settings.all_solutions)
        self.job = uuid4().hex
        self.needs_model: set[str] = set()
        self.is_complete = False
        self.connection = ExitStack()  # never closed: the process ends, which is quicker
        self.solutions = self._solutions()

    def start(self, address: str, local_workers: int, deadline: float) -> None:
        self.deadline = deadline
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # a dead worker must not end the run
        warnings.simplefilter("ignore")
        if address == LOCAL:  # the tracker cleans up after killed workers, and need not say so
            os.environ["PYTHONWARNINGS"] = "ignore"
        workers = min(local_workers, MAX_PROCESSES)
        client = self.connection.enter_context(connect(address, workers))
        self.pool = Pool(client, run_order, self.warn, task_per_thread=False)

    def disband(self) -> None:
        """Local workers also end themselves once this process is gone, but not at once."""
        for worker in multiprocessing.active_children():
            with suppress(ValueError):  # it has just been closed
                worker.kill()

    def next_solution(self) -> Solution | None:
        solution = next(self.solutions, None)
        if solution is not None and self.assumed_range is not None:
            self.assumed_range.note_solution(solution)
        return solution

    @property
    def is_unbounded(self) -> bool:
        return self.assumed_range is not None and self.assumed_range.is_unbounded

    def is_conclusive(self) -> bool:
        work = self.ledger.counts["propagations"]
        return self.assumed_range is None or self.assumed_range.is_complete(work)

    def bound(self) -> int:
        """No solution has a better objective."""
        ledger = self.ledger
        if ledger.cost is None:
            return ledger.bound * self.model.direction
        bound = ledger.cost if self.is_complete else min(ledger.bound, ledger.cost)
        return bound * self.model.direction

    def failures(self) -> int:
        return self.ledger.counts["failures"]

    def statistics(self) -> dict[str, int]:
        return dict(self.ledger.counts)

    def _solutions(self) -> Iterator[Solution]:
        while self.pool.tasks or self.ledger.waiting:
            self._give_orders()
            if (task := self.pool.wait()) is None:
                continue
            if task.is_abandoned:
                raise ClusterError("every worker that took one part of the search was lost")
            if task.outcome is None:
                self.needs_model.add(task.worker)
                self.ledger.put_back(task.worker, task.work.subproblems)
            else:
                self.needs_model.discard(task.worker)
                yield from self.ledger.enter(task.worker, task.outcome)
        self.is_complete = True

    def _give_orders(self) -> None:
        idle = self.pool.vacancies()
        shares = self.ledger.deal(idle)
        seconds = _SLICE if len(shares) == len(idle) else _SHORT_SLICE
        seconds = max(min(seconds, (self.deadline - monotonic()) / 2), _SHORT_SLICE)
        for worker, share in shares.items():
            contents = self.contents if worker in self.needs_model else None
            order = Order(self.job, self.settings, share, self.ledger.cost, seconds, contents)
            self.pool.submit(order, worker)
