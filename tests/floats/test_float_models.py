"""Whole models through MiniZinc. The first line of each ends with its answer."""

import shutil
from pathlib import Path

import pytest

from support.commands import ROOT, run
from support.transcript import COMPLETE, SEPARATOR

MODELS = sorted(Path(__file__).with_name("models").glob("*.mzn"))


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
def test_the_answer_is_found_and_proved(model):
    answer = float(model.read_text().partition("\n")[0].split()[-1])
    result = run("minizinc", "--solver", ROOT / "solver.msc", "-a", model)
    *_, last, separator, verdict = result.stdout.splitlines()
    assert (separator, verdict, result.stderr) == (SEPARATOR, COMPLETE, "")
    assert float(last) == pytest.approx(answer, rel=2e-6, abs=1e-6)
