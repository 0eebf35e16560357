"""The child's side of `remote`. It ends once its parent is gone."""

import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from time import sleep

from fzn_hcsp.incremental.launchers import ClusterLauncher, TeamLauncher
from fzn_hcsp.incremental.query import Progress, Query
from fzn_hcsp.incremental.remote import Setup
from fzn_hcsp.incremental.solver import IncrementalSolver, Launcher, LocalJob

WATCH = 0.2  # seconds between looks at the parent, where the search cannot look


def serve(descriptor: int) -> None:
    connection = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        while True:
            message = connection.recv()
            if message is None:
                connection.send(None)
            elif isinstance(message, Setup):
                solver, model = _solver_for(message, connection), ()
            else:
                model = message[0] or model
                _run(solver.submit(Query(*model, *message[1])), connection)
    _end_group()


def _solver_for(setup: Setup, connection: Connection) -> IncrementalSolver:
    launcher: Launcher | None = None
    if setup.cluster is not None:
        launcher = ClusterLauncher(setup.cluster, setup.workers or 0, connection.send)
        threading.Thread(target=_watch, args=(os.getppid(),), daemon=True).start()
    elif setup.workers is not None and setup.workers > 1:
        launcher = TeamLauncher(setup.workers, connection.send)
    return IncrementalSolver(setup.settings, launcher)


def _run(job: LocalJob, connection: Connection) -> None:
    """Until its conclusion, or until the parent speaks."""
    told = Progress()
    try:
        while told.conclusion is None and not connection.poll():
            progress = job.advance()
            if progress.counts is not None or progress.bound != told.bound:
                connection.send(told := progress)
        last = job.close(True)
        if told.conclusion is None:
            connection.send(last)
    except Exception as error:
        connection.send(error)


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        sleep(WATCH)
    _end_group()


def _end_group() -> None:
    os.killpg(os.getpid(), signal.SIGKILL)
