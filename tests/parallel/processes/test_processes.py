"""`-p` and `--cluster local` as a user runs them, with real processes to stop and kill."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from support import families
from support.commands import FZN_HCSP, PATIENCE, run, transcript_of, write_model
from support.generators import search_annotation
from support.transcript import COMPLETE, UNKNOWN, UNSATISFIABLE, parse_output

ENDLESS = families.fewest_holes(20).text
LOCAL = ("--cluster", "local")


@pytest.fixture
def start(tmp_path):
    """Starts the solver, and waits for its first output. Returns it and its descendants."""
    started = []

    def start(text, *flags, **options):
        command = [FZN_HCSP, "-a", *flags, write_model(tmp_path, text)]
        solver = psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)
        started.append(solver)
        solver.stdout.peek()
        started.extend(workers := solver.children(recursive=True))
        return solver, workers

    yield start
    for process in filter(is_alive, started):
        process.kill()


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def ending(solver, workers, status=0):
    """The transcript of a run that ends quietly and leaves no process."""
    output = solver.stdout.read()
    assert (solver.wait(), solver.stderr.read()) == (status, b"")
    wait_until(lambda: not any(map(is_alive, workers)))
    return parse_output(output.decode()) if status == 0 else None


def test_answers_with_several_processes(tmp_path):
    listing = transcript_of(tmp_path, families.queens(6).text, "-a", "-p", "3")
    assert len(set(map(str, listing.solutions))) == len(listing.solutions) == 4
    assert transcript_of(tmp_path, families.pigeons(7, 6).text, "-p", "3").verdict == UNSATISFIABLE
    assert (
        transcript_of(tmp_path, families.pigeons(20, 19).text, "-p=2", "-t=100").verdict == UNKNOWN
    )


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_a_lost_worker_costs_no_answer(start, number):
    problem = families.golomb_ruler(8)
    solver, workers = start(problem.text, "-p", "2")
    workers[0].send_signal(number)
    transcript = ending(solver, workers)
    lengths = [problem.row(solution)[-1] for solution in transcript.solutions]
    assert lengths == sorted(set(lengths), reverse=True)
    assert (lengths[-1], transcript.verdict) == (34, COMPLETE)


@pytest.mark.parametrize(
    ("flags", "number"),
    [
        (("-p", "3"), signal.SIGINT),
        (("-p", "3"), signal.SIGTERM),
        ((*LOCAL, "-p", "1"), signal.SIGINT),
    ],
)
def test_a_signal_ends_every_process(start, flags, number):
    solver, workers = start(ENDLESS, *flags)
    solver.send_signal(number)
    transcript = ending(solver, workers)
    assert workers and transcript.solutions and transcript.verdict is None


def test_ignoring_sigchld_does_no_harm(start):
    def ignore():
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)

    solver, workers = start(ENDLESS, "-p", "2", preexec_fn=ignore)
    solver.terminate()
    assert ending(solver, workers).solutions


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker must run to end itself")
def test_not_even_a_stopped_worker_outlives_sigkill(start):
    solver, workers = start(ENDLESS, "-p", "3")
    wait_until(lambda: workers[0].cpu_times().user > 0.05)
    workers[0].suspend()
    solver.kill()
    ending(solver, workers, -signal.SIGKILL)


def test_a_closed_pipe_ends_the_run_quietly(start):
    counting = """
        var 0..1000000000000: x :: output_var;
        solve :: int_search([x], input_order, indomain_min, complete) maximize x;
    """
    padding = (
        "array [1..20000] of var int: a :: output_array([1..20000]) = [" + "x," * 19999 + "x];"
    )
    solver, workers = start(counting.replace("solve", padding + "solve"), "-p", "2")
    solver.stdout.close()
    assert (solver.wait(PATIENCE), solver.stderr.read()) == (128 + signal.SIGPIPE, b"")
    assert not any(map(is_alive, workers))


def test_one_process_imports_nothing_parallel(tmp_path):
    path = write_model(tmp_path, families.golomb_ruler(3).text)
    log = run(sys.executable, "-X", "importtime", FZN_HCSP, "-p", "1", path).stderr
    assert "fzn_hcsp.cli.run" in log
    assert not [name for name in ("parallel", "cluster", "splitting") if f".{name}" in log]


def test_a_cluster_lists_exactly_though_a_worker_is_killed(start):
    problem = families.queens(10)
    problem.search = [search_annotation(problem.variables, "input_order", "indomain_min")]
    solver, workers = start(problem.text, *LOCAL, "-p", "2", "-s")
    max(workers, key=lambda worker: worker.cpu_times().user).kill()
    transcript = ending(solver, workers)
    assert len(set(map(str, transcript.solutions))) == len(transcript.solutions) == 724
    assert transcript.verdict == COMPLETE and transcript.statistics["splits"]


def test_no_local_worker_outlives_sigkill(start):
    solver, workers = start(ENDLESS, *LOCAL, "-p", "1")
    solver.kill()
    ending(solver, workers, -signal.SIGKILL)


def test_an_unreachable_scheduler(tmp_path):
    with socket.socket() as ours:  # bound, so no one else's, and not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = run(FZN_HCSP, "--cluster", address, write_model(tmp_path, ENDLESS))
    [line] = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    assert f"cannot reach a Dask scheduler at {address}" in line


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("--cluster=", "m.fzn"), "needs the address"),
        ((*LOCAL, "--proof", "p.drcp", "m.fzn"), "--proof cannot go with --cluster"),
        (("m.mzn", "my d.dzn"), "run `minizinc --solver hcsp-py m.mzn 'my d.dzn'`"),
    ],
)
def test_a_command_line_that_makes_no_sense(arguments, advice):
    result = run(FZN_HCSP, *arguments)
    assert result.returncode == 2 and advice in result.stderr
