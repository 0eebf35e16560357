"""What `fzn-hcsp` prints under each flag."""

import sys

import pytest

from fzn_hcsp import __version__
from support import families
from support.commands import FZN_HCSP, run, transcript_of, write_model
from support.transcript import COMPLETE, UNSATISFIABLE, parse_output

SEARCH = "int_search([x], input_order, indomain_min, complete)"
SATISFY = f"var 1..4: x :: output_var; solve :: {SEARCH} satisfy;"
MAXIMISE = f"var 1..4: x :: output_var; solve :: {SEARCH} maximize x;"


@pytest.mark.parametrize(
    ("text", "flags", "values", "verdict"),
    [
        (SATISFY, "", [1], None),
        (SATISFY, "-i", [1], None),
        (SATISFY, "-a", [1, 2, 3, 4], COMPLETE),
        (SATISFY, "-n 2", [1, 2], None),
        (SATISFY, "-a -n 2", [1, 2], None),
        (SATISFY, "-n 0", [1, 2, 3, 4], COMPLETE),
        (SATISFY, "-n 9", [1, 2, 3, 4], COMPLETE),
        (SATISFY, "-a -t 0 --learning none", [1, 2, 3, 4], COMPLETE),
        (SATISFY, f"-a -t {2**64 - 1} -r {2**64 - 1} --learning=none --", [1, 2, 3, 4], COMPLETE),
        (MAXIMISE, "", [4], COMPLETE),
        (MAXIMISE, "-f", [4], COMPLETE),
        (MAXIMISE, "-n 1", [4], COMPLETE),
        (MAXIMISE, "-i", [1, 2, 3, 4], COMPLETE),
        (MAXIMISE, "-a", [1, 2, 3, 4], COMPLETE),
    ],
)
def test_which_solutions_are_shown(tmp_path, text, flags, values, verdict):
    transcript = transcript_of(tmp_path, text, *flags.split())
    assert [solution["x"] for solution in transcript.solutions] == values
    assert transcript.verdict == verdict


@pytest.mark.parametrize("goal", ["satisfy", "minimize x"])
def test_unsatisfiable(tmp_path, goal):
    text = f"var 1..4: x :: output_var; constraint int_lt(x, x); solve {goal};"
    transcript = transcript_of(tmp_path, text)
    assert (transcript.solutions, transcript.verdict) == ([], UNSATISFIABLE)


def test_statistics_have_the_standard_names(tmp_path):
    transcript = transcript_of(tmp_path, families.golomb_ruler(6).text, "-s", "-i")
    statistics = transcript.statistics
    assert statistics["objective"] == 17
    assert statistics["nSolutions"] == len(transcript.solutions)
    for name in ("nodes", "failures", "propagations", "variables", "initTime", "peakMem"):
        assert statistics[name] > 0, name
    assert {"solveTime", "restarts", "nogoods", "peakDepth"} <= set(statistics)


def test_learning_none_learns_nothing(tmp_path):
    text = families.pigeons(6, 5).text
    assert transcript_of(tmp_path, text, "-s").statistics["nogoods"] > 0
    assert transcript_of(tmp_path, text, "-s", "--learning", "none").statistics["nogoods"] == 0


def test_the_seed_reaches_the_search(tmp_path):
    text = SATISFY.replace("1..4", "1..30").replace("indomain_min", "indomain_random")
    first, again, other = (transcript_of(tmp_path, text, "-a", "-r", r) for r in (1, 1, 2))
    assert first == again != other


def test_verbose_writes_to_standard_error_only(tmp_path):
    path = write_model(tmp_path, MAXIMISE)
    verbose = run(FZN_HCSP, "-v", path)
    assert verbose.stdout == run(FZN_HCSP, path).stdout
    rows = [line.split()[1:] for line in verbose.stderr.splitlines()]
    assert ["time", "best", "bound", "gap", "conflicts"] in rows
    assert ["4", "4", "0.0%"] in [row[2:5] for row in rows]
    assert [row[2] for row in rows[:2]] == ["model:", "presolve:"]
    assert ["propagator", "runs", "prunings", "in", "conflicts"] in rows


def test_h_is_short_for_help():
    short, long = (run(FZN_HCSP, flag) for flag in ("-h", "--help"))
    assert (short.returncode, short.stdout) == (0, long.stdout)
    assert "--log-learned" in short.stdout


def test_learned_constraints_are_logged_only_on_request(tmp_path):
    path = write_model(tmp_path, families.pigeons(6, 5).text)
    assert "learned" not in run(FZN_HCSP, "-v", path).stderr
    assert run(FZN_HCSP, "-v", "--log-learned", 3, path).stderr.count(" learned ") == 3


def test_an_unknown_annotation_gets_one_warning(tmp_path):
    text = "var 1..4: x :: output_var; solve :: sideways(1) :: sideways(2) maximize x;"
    result = run(FZN_HCSP, write_model(tmp_path, text))
    [warning] = result.stderr.splitlines()
    assert "warning" in warning and "sideways" in warning
    assert parse_output(result.stdout).solutions == [{"x": 4}]


def test_a_mere_solution_of_an_unbounded_model_needs_no_warning(tmp_path):
    text = "var int: x :: output_var; constraint int_eq(x, 3); solve satisfy;"
    assert transcript_of(tmp_path, text).solutions == [{"x": 3}]


def test_version():
    assert run(FZN_HCSP, "--version").stdout == f"fzn-hcsp {__version__}\n"


def test_a_run_imports_nothing_slow(tmp_path):
    def imports(*arguments):
        log = run(sys.executable, "-X", "importtime", *arguments).stderr
        return {line.rpartition("|")[2].strip() for line in log.splitlines()}

    added = imports(FZN_HCSP, "-s", write_model(tmp_path, MAXIMISE)) - imports("-c", "pass")
    assert "fzn_hcsp.cli.run" in added
    assert not added & set("argparse dataclasses json lark numpy pathlib typing Cython".split())
