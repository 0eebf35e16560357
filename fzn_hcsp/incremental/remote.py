"""An incremental solver in a child process, for which a thread can wait without the GIL.

The child is a new interpreter, not a fork, and imports nothing of the user's. It runs a job
without being asked for each step, and sends whatever is news.
"""

import os
import signal
import subprocess
import sys
import warnings
import weakref
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NamedTuple

import fzn_hcsp.model.pickling  # noqa: F401
from fzn_hcsp.incremental.query import Progress, Query
from fzn_hcsp.model.settings import Settings

PATIENCE = 0.01  # seconds that one step waits for news
GRACE = 0.5  # seconds for a child to stop, before it is killed
MAX_IDLE = 8  # children that wait for another solver, to spare it their start
CHILD = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from fzn_hcsp.incremental.server import serve; serve(int(sys.argv[1]))"
)


class Setup(NamedTuple):
    """Has the child forget all, and be a new solver."""

    settings: Settings
    workers: int | None
    cluster: str | None


class Child:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", CHILD, str(theirs.fileno()), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        self.process, self.parent = process, os.getpid()
        self.end = weakref.finalize(self, _end, process, self.connection, self.parent)

    def is_usable(self) -> bool:
        """A fork of the parent must start its own."""
        return self.end.alive and self.parent == os.getpid() and self.process.poll() is None


_idle: list[Child] = []


def can_start_child() -> bool:
    """Not where Python is embedded or frozen, and `sys.executable` is another program."""
    name = os.path.basename(sys.executable or "")
    return name.lower().startswith("python") and not hasattr(sys, "frozen")


class RemoteSolver:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.resting: list[Child] = []  # its child, if it has one and no job is using it
        self.sent: Query | None = None
        if setup.cluster is None:  # Dask leaves threads behind, and a team could not fork
            weakref.finalize(self, _give_back, self.resting).atexit = False

    def submit(self, query: Query) -> "RemoteJob":
        return RemoteJob(self, query)

    def take_child(self) -> Child:
        if self.resting and (child := self.resting.pop()).is_usable():
            return child
        child, self.sent = _borrow(), None
        child.connection.send(self.setup)
        return child

    def send(self, child: Child, query: Query) -> None:
        """The child keeps the model of the last query, so that need not be sent again."""
        is_known = self.sent is not None and self.sent.model is query.model
        self.sent = query
        child.connection.send((None if is_known else query[:2], query[2:]))


class RemoteJob:
    def __init__(self, solver: RemoteSolver, query: Query) -> None:
        self.solver, self.query = solver, query
        self.child: Child | None = None
        self.latest = Progress()

    def advance(self) -> Progress:
        try:
            if self.child is None:
                self.child = self.solver.take_child()
                self.solver.send(self.child, self.query)
            has_news = self.child.connection.poll(PATIENCE)
            message = self.child.connection.recv() if has_news else None
        except (EOFError, ConnectionError):
            raise RuntimeError("the process of the search has ended unexpectedly") from None
        if isinstance(message, BaseException):
            raise message
        return self._enter(message)

    def close(self, is_sound: bool) -> Progress:
        child, self.child = self.child, None
        if child is None:
            return self.latest
        try:
            if is_sound and (self.latest.conclusion or self._stop(child.connection)):
                self.solver.resting.append(child)
        finally:
            if child not in self.solver.resting:
                child.end()
        return self.latest

    def _enter(self, message: Progress | str | None) -> Progress:
        if isinstance(message, str):
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        if not isinstance(message, Progress):
            return Progress(bound=self.latest.bound)
        solution, counts = message.solution, message.counts
        self.latest = message._replace(
            solution=solution or self.latest.solution, counts=counts or self.latest.counts
        )
        return message

    def _stop(self, connection: Connection) -> bool:
        """The child answers None, after all that it had to say."""
        with suppress(EOFError, OSError):
            connection.send(None)
            while connection.poll(GRACE):
                if (message := connection.recv()) is None or isinstance(message, BaseException):
                    return message is None
                self._enter(message)
        return False


def _borrow() -> Child:
    with suppress(IndexError):
        while not (child := _idle.pop()).is_usable():
            pass
        return child
    return Child()


def _give_back(resting: list[Child]) -> None:
    while resting:
        child = resting.pop()
        if child.is_usable() and len(_idle) < MAX_IDLE:
            with suppress(ConnectionError):
                child.connection.send(Setup(Settings(), None, None))  # frees its engine
                _idle.append(child)


def _end(process: "subprocess.Popen[bytes]", connection: Connection, parent: int) -> None:
    """With its workers, which are in its process group."""
    connection.close()
    if parent == os.getpid() and process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
