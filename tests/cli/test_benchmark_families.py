"""The generators and models of minizinc-benchmarks, by way of the manifest that lists them."""

import json
import shutil
import subprocess
import sys

import pytest

from support.commands import ROOT

BENCHMARKS = ROOT / "minizinc-benchmarks"
FAMILIES = sorted(script.parent.name for script in BENCHMARKS.glob("*/generate.py"))
SMALL_SIZES = {"sudoku": 4}  # 5 for the rest


def make_manifest(folder, *flags):
    command = [sys.executable, BENCHMARKS / "make_manifest.py", folder, *map(str, flags)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_deterministic_and_flattens(tmp_path, family):
    flags = "--only", f"^{family}$", "--seeds", 1, "--size", SMALL_SIZES.get(family, 5)
    first, second = tmp_path / "first", tmp_path / "second"
    for folder in (first, second):
        result = make_manifest(folder, *flags)
        assert result.returncode == 0, result.stderr
    (instance,) = json.loads((first / "manifest.json").read_text())
    model, data = instance["files"]
    assert (first / data).read_text() == (second / data).read_text()
    assert instance["answer"] in ("sat", "open")

    if not shutil.which("minizinc"):
        pytest.skip("needs MiniZinc")
    flatten = ["minizinc", "-c", "--solver", ROOT / "solver.msc", "--fzn", "flat.fzn", model, data]
    subprocess.run(flatten, cwd=first, check=True)
    assert instance["goal"] in (first / "flat.fzn").read_text().splitlines()[-1]


@pytest.mark.parametrize("flags", [("--only", "no such"), ("--only", "("), ("--seeds", 0)])
def test_bad_options_write_nothing(tmp_path, flags):
    result = make_manifest(tmp_path, *flags)
    assert result.returncode == 2 and "error:" in result.stderr
    assert not list(tmp_path.iterdir())
