"""The tools, when their output is closed, full, or lacks a character."""

import os
import shutil
import subprocess
import sys

import pytest

from support.commands import HCSP, PATIENCE, ROOT, write_model

RESULTS = ROOT / "tests" / "tools" / "bench" / "results-v1.jsonl"
BUFFERED = {**os.environ, "PYTHONUNBUFFERED": ""}
UNBUFFERED = {**os.environ, "PYTHONUNBUFFERED": "1"}

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def ending(output, *command, env=BUFFERED):
    result = subprocess.run(
        command, stdout=output, stderr=subprocess.PIPE, text=True, env=env, timeout=PATIENCE
    )
    return result.returncode, result.stderr


@pytest.mark.parametrize("env", [BUFFERED, UNBUFFERED], ids=["buffered", "unbuffered"])
def test_a_closed_pipe_is_quiet_and_costs_no_report(tmp_path, closed_pipe, env):
    command = HCSP, "bench", "-o", RESULTS, "--csv", tmp_path / "scores.csv"
    assert ending(closed_pipe, *command, env=env) == (141, "")
    assert "hcsp-py" in (tmp_path / "scores.csv").read_text()


@needs_minizinc
def test_a_closed_pipe_costs_no_page(tmp_path, closed_pipe):
    command = HCSP, "explain", ROOT / "examples" / "meetings.mzn", "--html", tmp_path / "page.html"
    assert ending(closed_pipe, *command, env=UNBUFFERED) == (141, "")
    assert "designer is away" in (tmp_path / "page.html").read_text()


def test_a_closed_pipe_ends_the_help_quietly(closed_pipe):
    assert ending(closed_pipe, HCSP, "--help") == (141, "")


def test_a_closed_pipe_ends_a_generator_quietly(closed_pipe):
    script = ROOT / "minizinc-benchmarks" / "kakuro" / "generate.py"
    assert ending(closed_pipe, sys.executable, script) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_no_verdict_on_a_proof(tmp_path):
    model, proof = write_model(tmp_path, "solve satisfy;"), tmp_path / "empty.drcp"
    proof.touch()
    with open("/dev/full", "w") as full:
        assert ending(full, HCSP, "check", model, proof) == (
            2,
            "hcsp: cannot write the output: No space left on device\n",
        )


def test_a_name_that_the_output_cannot_encode_is_escaped(tmp_path):
    (tmp_path / "results").write_text(RESULTS.read_text().replace("hcsp-py", "\\u2208"))
    with (tmp_path / "table").open("w") as table:
        command, env = (HCSP, "bench", "-o", tmp_path / "results"), {"PYTHONIOENCODING": "ascii"}
        assert ending(table, *command, env=BUFFERED | env) == (0, "")
    assert "| \\u2208" in (tmp_path / "table").read_text()
