"""Carries out runs, here or on a cluster, and yields the results as they arrive.

Runs are drawn only as places come free, since each holds its instance's files.
"""

import threading
from collections.abc import Callable, Iterator
from itertools import islice
from queue import SimpleQueue
from typing import Any

from fzn_hcsp.parallel.cluster.connection import ClusterError
from fzn_hcsp.parallel.cluster.pool import Pool
from fzn_hcsp.tools.bench.records import RunResult
from fzn_hcsp.tools.bench.runs import BenchRun, execute

_ALL_LOST = "every worker that took this run was lost"


def here(runs: Iterator[BenchRun], jobs: int) -> Iterator[RunResult]:
    outcomes: SimpleQueue[RunResult | Exception] = SimpleQueue()

    def work(run: BenchRun) -> None:
        try:
            outcomes.put(execute(run))
        except Exception as error:
            outcomes.put(error)

    running = 0
    while True:
        for run in islice(runs, jobs - running):
            # An interrupt does not wait for a daemon; its supervisor then ends the run.
            threading.Thread(target=work, args=(run,), daemon=True).start()
            running += 1
        if not running:
            return
        outcome = outcomes.get()
        running -= 1
        if isinstance(outcome, Exception):
            raise outcome
        yield outcome


def on_cluster(
    runs: Iterator[BenchRun], client: Any, warn: Callable[[str], None]
) -> Iterator[RunResult]:
    pool = Pool(client, execute, warn, task_per_thread=True)
    upcoming = next(runs, None)
    try:
        while upcoming or pool.tasks:
            for worker in pool.vacancies():
                if upcoming:
                    pool.submit(upcoming, worker)
                    upcoming = next(runs, None)
            if task := pool.wait():
                yield task.outcome or task.work.result("error", _ALL_LOST)
    except ClusterError as error:
        raise ClusterError(f"{error}; the same command resumes") from error
