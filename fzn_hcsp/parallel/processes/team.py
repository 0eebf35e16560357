"""Forks the workers, and relays between them.

The first process leads: it runs a complete search of its own and alone writes output, so the
answer never depends on a worker. A worker ends itself once its parent is gone.
"""

import os
import signal
import sys
from time import sleep

from fzn_hcsp.engine.memory import on_exhaustion
from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.parallel.processes.channel import Channel, channel_pair
from fzn_hcsp.parallel.roles import settings_of_leader, settings_of_worker

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

    from fzn_hcsp.model.settings import Settings

MAX_PROCESSES = 256
_TICK = 0.01  # seconds between a worker's looks at its parent
_MAX_BACKLOG = 1 << 22  # bytes; beyond it, a process that is not reading is sent nothing
_PR_SET_PDEATHSIG = 1
_ALL_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)


class Teammate:
    """One process's side of the conversation."""

    def __init__(self, solver: FlatSolver, channels: list[Channel]) -> None:
        self.solver, self.channels = solver, channels
        self.best: bytes | None = None
        self.told: dict[Channel, tuple[bytes | None, int | None]] = dict.fromkeys(
            channels, (None, None)
        )
        solver.share_clauses()
        solver.set_poll(self.talk)

    def talk(self) -> None:
        """Clauses are passed on only after the solutions that they may rest on."""
        heard = [
            (channel, news)
            for channel in self.channels
            if channel.is_open
            for news in channel.receive()
        ]
        for _, news in heard:
            self.solver.hear(*news)
        solution, bound, own = self.solver.news()
        self.best = self.best if solution is None else solution
        for channel in self.channels:
            clauses = own + b"".join(news[2] for source, news in heard if source is not channel)
            if channel.is_open and len(channel.unsent) <= _MAX_BACKLOG:
                self._tell(channel, bound, clauses)
            channel.flush()

    def _tell(self, channel: Channel, bound: int, clauses: bytes) -> None:
        told_best, told_bound = self.told[channel]
        solution = None if self.best is told_best else self.best
        if solution is not None or clauses or bound != told_bound:
            channel.send((solution, bound, clauses))
            self.told[channel] = self.best, bound


class Team:
    def __init__(self, warn: "Callable[[str], None]") -> None:
        self.warn = warn
        self.workers: list[int] = []
        self.channels: list[Channel] = []

    def start(self, model: "FlatModel", settings: "Settings", processes: int) -> FlatSolver:
        """Returns the leader's solver. Each process posts the model for itself, side by side."""
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # a dead worker must not end the run
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, a dead worker's id is reused
        try:
            for number in range(1, min(processes, MAX_PROCESSES)):
                self._fork(model, settings_of_worker(settings, number))
        except OSError as error:
            self.warn(f"only {len(self.workers) + 1} processes could start: {error.strerror}")
        solver = FlatSolver(model, settings_of_leader(settings))
        Teammate(solver, self.channels)
        return solver

    def disband(self) -> None:
        for worker in self.workers:
            os.kill(worker, signal.SIGKILL)
        while self.workers:
            os.waitpid(self.workers.pop(), 0)

    def _fork(self, model: "FlatModel", settings: "Settings") -> None:
        ours, theirs = channel_pair()
        leader = os.getpid()
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, _ALL_SIGNALS)
        try:
            if (worker := os.fork()) == 0:
                try:
                    _leave_leader(leader, [ours, *self.channels])
                    _work(model, settings, theirs)
                finally:
                    os._exit(0)
            self.workers.append(worker)
            self.channels.append(ours)
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _leave_leader(leader: int, channels: list[Channel]) -> None:
    """Gives up the leader's files and handlers."""

    def look_at_parent(number: int, frame: object) -> None:
        if os.getppid() != leader:
            os._exit(0)

    if sys.platform == "linux":  # a stopped worker cannot look
        from ctypes import CDLL

        CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    on_exhaustion(lambda: os._exit(0), 0)
    sys.unraisablehook = lambda swallowed: os._exit(0)
    for channel in channels:
        channel.close()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(nowhere, descriptor)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGALRM, look_at_parent)
    signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _ALL_SIGNALS)


def _work(model: "FlatModel", settings: "Settings", channel: Channel) -> None:
    member = Teammate(FlatSolver(model, settings), [channel])
    while member.solver.next_solution() is not None and model.direction:
        pass
    member.talk()
    while channel.unsent:
        sleep(_TICK / 10)
        channel.flush()
