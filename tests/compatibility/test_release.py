"""What release 0.1.0 offered still works. It made the files in `samples/`: never change them."""

import json
import shutil
from functools import cache
from pathlib import Path

import pytest
from public_surface import flags, names

from support.commands import HCSP, ROOT, run

SAMPLES = Path(__file__).with_name("samples")
SURFACE = list(map(json.loads, (SAMPLES / "surface-0.1.0.jsonl").read_text().splitlines()))
NAMES = {row[1]: row[2] for row in SURFACE if row[0] == "name"}
FLAGS = {(row[1], row[2]): row[3] for row in SURFACE if row[0] == "flag"}
RESULTS = ROOT / "tests" / "tools" / "bench" / "results-v1.jsonl"
current_flags = cache(flags)


def takes_every_call(released, current):
    """The released parameters are as they were, and any new one is optional and comes after."""
    if released is None or current is None:
        return released == current
    positional = [each for each in released if each[1] != "KEYWORD_ONLY"]
    added = [each for each in current if each not in released]
    return (
        current[: len(positional)] == positional
        and all(each in current for each in released)
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_every_public_name_takes_the_calls_that_it_took():
    current = names()
    assert sorted(set(NAMES) - set(current)) == []
    assert [name for name in NAMES if not takes_every_call(NAMES[name], current[name])] == []


X, Y = (["x", "POSITIONAL_OR_KEYWORD", None], ["y", "POSITIONAL_OR_KEYWORD", "0"])


@pytest.mark.parametrize(
    ("current", "is_compatible"),
    [
        ([X, Y, ["z", "KEYWORD_ONLY", "0"]], True),
        ([X, Y, ["z", "KEYWORD_ONLY", None]], False),
        ([X, ["z", "POSITIONAL_OR_KEYWORD", "0"], Y], False),
        ([X, ["y", "POSITIONAL_OR_KEYWORD", "1"]], False),
        ([X], False),
        (None, False),
    ],
)
def test_a_changed_signature_is_noticed(current, is_compatible):
    assert takes_every_call([X, Y], current) == is_compatible


@pytest.mark.parametrize(("command", "flag"), FLAGS)
def test_every_flag_takes_the_values_that_it_took(command, flag):
    released, current = FLAGS[command, flag], current_flags(command)[flag]
    if isinstance(released, list):
        assert set(released) <= set(current)
    else:
        assert current == released


def test_a_proof_with_range_atoms_is_still_checked(tmp_path):
    model, proof = SAMPLES / "ranges.fzn", SAMPLES / "ranges.drcp"
    result = run(HCSP, "check", model, proof)
    assert (result.returncode, result.stdout) == (0, "valid: the model is unsatisfiable\n")

    narrowed = tmp_path / "narrowed.drcp"
    narrowed.write_text(proof.read_text().replace("side 1000 2000", "side 1000 1100"))
    assert run(HCSP, "check", model, narrowed).returncode == 1


def test_benchmark_results_of_version_1_are_still_read(tmp_path):
    result = run(HCSP, "bench", "--results", RESULTS, "--runs-csv", tmp_path / "runs.csv")
    assert (result.returncode, result.stderr) == (0, "")
    released = (SAMPLES / "runs-1.csv").read_text().splitlines()
    current = (tmp_path / "runs.csv").read_text().splitlines()
    assert [new[: len(old)] for old, new in zip(released, current, strict=True)] == released


def fields(value, path=""):
    """Each place in a JSON document, with the type of what it holds."""
    yield path, type(value).__name__
    if isinstance(value, dict) and not path.endswith("indices"):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")


def cited(explanation):
    return [each for step in explanation["steps"] for each in step["constraints"]]


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_an_explanation_has_the_fields_of_format_1():
    """A better search may find other steps, but it needs each of the constraints cited here."""
    released = json.loads((SAMPLES / "explanation-1.json").read_text())
    command = HCSP, "explain", "--json", "--time-limit", "50", "meetings.mzn"
    current = json.loads(run(*command, cwd=SAMPLES).stdout)
    assert set(fields(released)) <= set(fields(current))
    for key in released.keys() - {"steps"}:
        assert current[key] == released[key]
    for key in "name", "file", "line":
        assert {each[key] for each in cited(current)} >= {each[key] for each in cited(released)}
