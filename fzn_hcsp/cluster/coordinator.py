"""`--cluster`: stands in for a `Solver`, and has the workers of a Dask scheduler do the search."""

import multiprocessing
import os
import signal
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from fzn_hcsp.cluster.connection import LOCAL, ClusterError, connect
from fzn_hcsp.cluster.ledger import Ledger
from fzn_hcsp.cluster.shifts import Order, work_shift
from fzn_hcsp.model.bounds import close_domains
from fzn_hcsp.model.model import Solution
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.parallel.team import MAX_PROCESSES
from fzn_hcsp.search.splitting import Subproblem

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.model import Model

_SHIFT = 0.4  # seconds: long beside a task's overhead, and the most that an idle worker waits
_SHORT_SHIFT = 0.05  # while a worker is idle, or time is almost up
_ROLL_CALL = 1.0  # seconds between looks at which workers there are


class Coordinator:
    def __init__(
        self, model: "Model", contents: bytes, settings: Settings, warn: Callable[[str], None]
    ) -> None:
        self.assumed_bounds = close_domains(model)
        self.model, self.contents, self.settings, self.warn = model, contents, settings, warn
        self.ledger = Ledger(model, settings.all_solutions)
        self.job = uuid4().hex
        self.running: dict[Any, tuple[str, Order]] = {}  # by future: its worker and order
        self.finished: SimpleQueue[Any] = SimpleQueue()
        self.needs_model: set[str] = set()
        self.workers: list[str] = []
        self.next_roll_call = 0.0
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
        self.client = self.connection.enter_context(connect(address, workers))
        self._call_roll()
        if not self.workers:
            self.warn("the scheduler has no workers yet; waiting for one")

    def disband(self) -> None:
        """Local workers also end themselves once this process is gone, but not at once."""
        for worker in multiprocessing.active_children():
            with suppress(ValueError):  # it has just been closed
                worker.kill()

    def next_solution(self) -> Solution | None:
        return next(self.solutions, None)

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
        while self.running or self.ledger.waiting:
            self._call_roll()
            self._give_orders()
            try:
                future = self.finished.get(timeout=_ROLL_CALL)
            except Empty:
                continue
            with _as_cluster_error():
                report = future.result()
            worker, order = self.running.pop(future)
            if report is None:
                self.needs_model.add(worker)
                self.ledger.put_back(worker, order.subproblems)
            else:
                self.needs_model.discard(worker)
                yield from self.ledger.enter(worker, report)
        self.is_complete = True

    def _call_roll(self) -> None:
        if monotonic() >= self.next_roll_call:
            with _as_cluster_error():
                self.workers = list(self.client.nthreads())
            self.next_roll_call = monotonic() + _ROLL_CALL

    def _give_orders(self) -> None:
        busy = {worker for worker, _ in self.running.values()}
        idle = [worker for worker in self.workers if worker not in busy]
        shares = self.ledger.deal(idle)
        seconds = _SHIFT if len(shares) == len(idle) else _SHORT_SHIFT
        seconds = max(min(seconds, (self.deadline - monotonic()) / 2), _SHORT_SHIFT)
        for worker, share in shares.items():
            self._submit(worker, share, seconds)

    def _submit(self, worker: str, share: list[Subproblem], seconds: float) -> None:
        """If the worker is lost, Dask gives its order to another."""
        contents = self.contents if worker in self.needs_model else None
        order = Order(self.job, self.settings, share, self.ledger.cost, seconds, contents)
        with _as_cluster_error():
            future = self.client.submit(
                partial(work_shift, order),  # as an argument, Dask would search it for futures
                key=f"shift-{uuid4().hex}",
                workers=[worker],
                allow_other_workers=True,
            )
        self.running[future] = worker, order
        future.add_done_callback(self.finished.put)


@contextmanager
def _as_cluster_error() -> Iterator[None]:
    """Dask raises whatever a worker raised, and has no common class for its own errors."""
    try:
        yield
    except (Exception, CancelledError) as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise ClusterError(f"a worker failed, or the scheduler was lost: {cause}") from error
