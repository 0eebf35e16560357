"""Carries out runs, here or on a cluster, and yields the results as they arrive.

Runs are drawn only as places come free, since each holds its instance's files.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from fzn_hcsp.bench.records import BenchError, Result
from fzn_hcsp.bench.runs import Run, execute
from fzn_hcsp.cluster.connection import ClusterError

_LOOK_SECONDS = 2  # between looks at the size of the cluster


def here(runs: Iterator[Run], jobs: int) -> Iterator[Result]:
    outcomes: SimpleQueue[Result | Exception] = SimpleQueue()

    def work(run: Run) -> None:
        try:
            outcomes.put(execute(run))
        except Exception as error:
            outcomes.put(error)

    running = 0
    while True:
        for run in islice(runs, jobs - running):
            # An interrupt does not wait for a daemon; its keeper then ends the run.
            threading.Thread(target=work, args=(run,), daemon=True).start()
            running += 1
        if not running:
            return
        outcome = outcomes.get()
        running -= 1
        if isinstance(outcome, Exception):
            raise outcome
        yield outcome


def on_cluster(runs: Iterator[Run], client: Any) -> Iterator[Result]:
    """The scheduler itself starts a lost worker's runs again."""
    finished: SimpleQueue[Any] = SimpleQueue()
    pending: dict[Any, Run] = {}
    while True:
        places = 2 * max(1, _threads_of(client))
        for run in islice(runs, max(0, places - len(pending))):
            future = client.submit(execute, run, pure=False)
            pending[future] = run
            future.add_done_callback(finished.put)
        if not pending:
            return
        try:
            future = finished.get(timeout=_LOOK_SECONDS)
        except Empty:
            continue
        yield _result_of(future, pending.pop(future))


def _threads_of(client: Any) -> int:
    if client.status != "running":
        raise _lost_scheduler()
    try:
        return sum(client.nthreads().values())
    except (OSError, CancelledError) as error:
        raise _lost_scheduler() from error


def _result_of(future: Any, run: Run) -> Result:
    from distributed import KilledWorker

    try:
        result: Result = future.result()
    except KilledWorker:
        return run.result("error", "every worker that took this run was lost")
    except CancelledError as error:
        raise _lost_scheduler() from error
    except (BenchError, ImportError, OSError) as error:
        raise ClusterError(f"on a worker: {error}") from error
    return result


def _lost_scheduler() -> ClusterError:
    return ClusterError("lost the scheduler; the same command resumes")
