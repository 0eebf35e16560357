"""Time limits, signals and closed pipes. Left alone, each of these runs would take hours."""

import os
import signal
import subprocess
import time

import pytest

from support import families
from support.commands import FZN_HCSP, PATIENCE, transcript_of, write_model
from support.transcript import UNKNOWN, UNSATISFIABLE, parse_output

each_signal = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])

PIGEONS = 20
HARD_TO_PROVE = families.fewest_holes(PIGEONS)
COUNTING = """
    var 0..1000000000000: x :: output_var;
    solve :: int_search([x], input_order, indomain_min, complete) satisfy;
"""
CREEPING_BOUNDS = """
    var 0..1000000000000000: x;
    var 0..1000000000000000: y;
    var 0..1000000000000000: z;
    constraint int_max(x, 0, y);
    constraint int_abs(y, z);
    constraint int_lt(z, x);
    solve satisfy;
"""


@pytest.fixture
def start():
    processes = []

    def start(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen([FZN_HCSP, *arguments], bufsize=0, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


def read_until(stream, marker):
    seen = b""
    while marker not in (line := stream.readline()):
        assert line, f"the run ended before {marker}"
        seen += line
    return seen + line


def stop(process, number, seen=b""):
    process.send_signal(number)
    output, log = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0 and b"Traceback" not in log, log
    return parse_output((seen + output).decode())


def test_a_time_limit_with_no_solution(tmp_path):
    transcript = transcript_of(tmp_path, families.pigeons(20, 19).text, "-t", 200, "-s")
    assert (transcript.solutions, transcript.verdict) == ([], UNKNOWN)
    assert transcript.statistics["initTime"] + transcript.statistics["solveTime"] >= 0.199


def test_a_time_limit_prints_the_best_solution(tmp_path):
    transcript = transcript_of(tmp_path, HARD_TO_PROVE.text, "-t", 1500, "-s")
    [best] = transcript.solutions
    assert HARD_TO_PROVE.accepts(HARD_TO_PROVE.row(best))
    assert best[HARD_TO_PROVE.objective.name] == transcript.statistics["objective"]
    assert transcript.verdict is None


def test_a_time_limit_ends_a_long_propagation(tmp_path):
    assert transcript_of(tmp_path, CREEPING_BOUNDS, "-t", 200).verdict in (UNKNOWN, UNSATISFIABLE)


def test_a_time_limit_ends_loading(tmp_path):
    items = "constraint int_lin_le([2, 3, 4], [x, y, z], 20);\n" * 500_000
    text = f"var 0..9: x; var 0..9: y; var 0..9: z;\n{items}solve satisfy;"
    transcript = transcript_of(tmp_path, text, "-t", 1, "-s")
    assert (transcript.verdict, transcript.statistics["solveTime"]) == (UNKNOWN, 0)


@each_signal
def test_a_signal_prints_the_best_solution(start, tmp_path, number):
    process = start("-v", write_model(tmp_path, HARD_TO_PROVE.text))
    read_until(process.stderr, b" s %12d " % (PIGEONS - 1))
    transcript = stop(process, number)
    assert [best[HARD_TO_PROVE.objective.name] for best in transcript.solutions] == [PIGEONS - 1]
    assert transcript.verdict is None


@each_signal
def test_improvements_show_while_the_search_goes_on_and_only_once(start, tmp_path, number):
    name = HARD_TO_PROVE.objective.name
    process = start("-i", write_model(tmp_path, HARD_TO_PROVE.text))
    seen = read_until(process.stdout, f"{name} = {PIGEONS - 1};".encode())
    objectives = [solution[name] for solution in stop(process, number, seen).solutions]
    assert objectives == list(range(2 * PIGEONS - 1, PIGEONS - 2, -1))


@each_signal
@pytest.mark.parametrize("pause", [0, 0.3], ids=["flowing", "pipe full"])
def test_a_signal_cuts_no_solution_and_loses_none(start, tmp_path, number, pause):
    process = start("-a", "-s", write_model(tmp_path, COUNTING))
    seen = read_until(process.stdout, b"x = 50;")
    time.sleep(pause)
    transcript = stop(process, number, seen)
    count = transcript.statistics["nSolutions"]
    assert transcript.solutions == [{"x": x} for x in range(count)]
    assert transcript.verdict is None


@each_signal
def test_a_signal_ends_a_long_propagation(start, tmp_path, number):
    process = start("-v", write_model(tmp_path, CREEPING_BOUNDS))
    read_until(process.stderr, b"searching")
    time.sleep(0.1)
    assert stop(process, number).verdict in (UNKNOWN, UNSATISFIABLE)


@each_signal
def test_a_signal_ends_the_wait_for_input(start, tmp_path, number):
    path = tmp_path / "slow.fzn"
    os.mkfifo(path)
    process = start(path)
    with open(path, "wb"):  # returns once the solver has opened the other end
        assert stop(process, number).verdict == UNKNOWN


def test_a_closed_pipe_ends_the_run_quietly(start, tmp_path):
    process = start("-a", write_model(tmp_path, COUNTING))
    read_until(process.stdout, b"----------")
    process.stdout.close()
    assert process.wait(PATIENCE) == -signal.SIGPIPE
    assert process.stderr.read() == b""
