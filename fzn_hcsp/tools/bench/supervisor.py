"""Runs a command within limits of time and memory, and ends every process that it started.

The supervisor is a process of its own, in its own session, so that it outlives a caller that is
killed: its standard input then closes, which ends the run. It imports nothing of ours.
"""

import ctypes
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil  # type: ignore[import-untyped]

_POLL_SECONDS = 0.2
_PR_SET_CHILD_SUBREAPER = 36


@dataclass
class Ending:
    cause: str  # exited, hung or out-of-memory
    code: int
    seconds: float
    megabytes: float


def run_supervised(
    command: list[str], seconds: float, megabytes: float, output: Path, errors: Path
) -> Ending:
    order = json.dumps([command, seconds, megabytes, str(output), str(errors)])
    started = time.monotonic()
    with subprocess.Popen(
        [sys.executable, "-P", __file__, order],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as supervisor:
        assert supervisor.stdout
        if report := supervisor.stdout.read():
            return Ending(**json.loads(report))
        _kill_session(supervisor.pid)  # the supervisor itself has died
    return Ending("exited", supervisor.returncode, time.monotonic() - started, 0)


def _kill_session(leader: int) -> None:
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == leader:
                os.kill(pid, signal.SIGKILL)


def _keep(command: list[str], seconds: float, megabytes: float, output: str, errors: str) -> Ending:
    if sys.platform == "linux":  # orphans become our children, and so stay in sight
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with open(output, "wb") as out, open(errors, "wb") as err, TemporaryDirectory() as scratch:
        environment = {**os.environ, "TMPDIR": scratch}
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, env=environment
        )
        try:
            return _watch(process, seconds, megabytes)
        finally:
            _kill_descendants()


def _watch(process: "subprocess.Popen[bytes]", seconds: float, megabytes: float) -> Ending:
    started, peak, over = time.monotonic(), 0.0, threading.Event()

    def wait_for_exit() -> None:
        process.wait()
        over.set()

    def wait_for_caller() -> None:
        os.read(0, 1)
        over.set()

    for wait in (wait_for_exit, wait_for_caller):
        threading.Thread(target=wait, daemon=True).start()
    cause = "exited"
    while cause == "exited" and not over.wait(_POLL_SECONDS):
        peak = max(peak, _resident_megabytes())
        if peak > megabytes:
            cause = "out-of-memory"
        elif time.monotonic() - started > seconds:
            cause = "hung"
    return Ending(cause, process.returncode or 0, time.monotonic() - started, peak)


def _resident_megabytes() -> float:
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20


def _kill_descendants() -> None:
    """In rounds, since one may fork while the others are being killed."""
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(descendants, timeout=_POLL_SECONDS)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    ending = _keep(*json.loads(sys.argv[1]))
    with suppress(BrokenPipeError):
        os.write(1, json.dumps(asdict(ending)).encode())
