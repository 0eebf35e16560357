"""A slice of the campaign, and proof that it notices when the solver goes wrong."""

import os
import shutil
from dataclasses import replace

import pytest
from mzn_cases import Variable

from campaign import expressions as e
from campaign import solving, trials
from campaign.__main__ import main
from campaign.batches import flatten
from campaign.cases import Case
from campaign.compiling import MiniZinc, Refused
from campaign.formulas import atom
from campaign.generation import case_of
from campaign.judging import compare, try_case
from campaign.results import Results
from campaign.solving import Fault
from campaign.trials import outcome_of
from campaign.uses import DEFINITIONS

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")

X, Y = (Variable("int", index, [0, 1]) for index in range(2))
x, y = (atom("{}", variable, int) for variable in (X, Y))
ORDERED = Case(
    variables=(X, Y),
    constraints=(e.AT_MOST(x, y),),
    hidden=frozenset(),
    goal="satisfy",
    objective=e.Constant(0),
    annotations=(),
    settings={"all_solutions": True, "restart_scale": 1},
    route="plain",
)
BEST = replace(ORDERED, goal="maximize", objective=y, settings={})


@pytest.fixture(scope="module")
def minizinc():
    return MiniZinc()


@pytest.fixture(scope="module")
def flat(minizinc):
    return flatten([ORDERED], minizinc)[0]


def test_a_slice_agrees_and_resumes(tmp_path, minizinc, capsys):
    path = tmp_path / "results.jsonl"
    assert main(["--seeds", "20", "--folder", str(tmp_path)]) == 0, capsys.readouterr().out
    with path.open("a") as file:
        file.write('{"seed": 20, "dig')
    assert main(["--seeds", "40", "--folder", str(tmp_path)]) == 0, capsys.readouterr().out
    records = Results(path, minizinc.version).records
    assert [record["seed"] for record in records] == list(range(40))
    assert sum(bool(r.get("restarts") and r.get("reductions")) for r in records) >= 10
    assert sum("refused" in record for record in records) <= 2
    with pytest.raises(ValueError, match="another folder"):
        Results(path, (0, 1))


def test_an_error_of_its_own_fails_the_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(trials, "case_of", lambda *_: 1 // 0)
    assert main(["--seeds", "19:21", "--folder", str(tmp_path)]) == 1
    assert "seed 20: error in the campaign" in capsys.readouterr().out
    assert "ZeroDivisionError" in (tmp_path / "seed-19" / "report.txt").read_text()


def test_enumerating_again_gives_the_generators_solutions():
    for seed in range(5):
        case, solutions, _ = case_of(seed, DEFINITIONS)
        assert case.solutions() == solutions
        assert case.text() == case_of(seed, DEFINITIONS)[0].text()


@pytest.mark.parametrize(
    ("case", "rows", "kind"),
    [
        (ORDERED, [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 1, 0)], "wrong solution"),
        (ORDERED, [(0, 0, 0), (0, 0, 1)], "lost solution"),
        (ORDERED, [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 0, 1)], "repeated solution"),
        (replace(ORDERED, settings={}), [], "lost solution"),
        (BEST, [(0, 0, 0)], "lost solution"),
        (BEST, [(1, 0, 1), (1, 1, 1)], "no improvement"),
    ],
)
def test_a_bad_answer_is_a_fault(case, rows, kind):
    with pytest.raises(Fault, match=kind):
        compare(case, case.solutions(), rows)


def spin(*_):
    while True:
        pass


@pytest.mark.parametrize(
    ("route", "kind"),
    [(lambda *_: os.abort(), "crash"), (spin, "hang"), (lambda *_: 1 // 0, "ZeroDivisionError")],
)
def test_a_solver_that_does_not_return_is_a_fault(route, kind, flat, monkeypatch):
    monkeypatch.setitem(solving.ROUTES, "plain", route)
    monkeypatch.setattr(solving, "CPU_SECONDS", 1)
    with pytest.raises(Fault) as caught:
        try_case(ORDERED, ORDERED.solutions(), flat)
    assert caught.value.kind == kind


def test_a_doctored_answer_is_caught_and_shrunk(minizinc, tmp_path, monkeypatch):
    honest = solving.ROUTES["plain"]

    def forgetful(path, *arguments):
        answer = honest(path, *arguments)
        return replace(answer, rows=answer.rows[1:]) if "int_times" in path.read_text() else answer

    monkeypatch.setitem(solving.ROUTES, "plain", forgetful)
    z = Variable("int", 2, [0, 1])
    product = e.UNEQUAL(e.TIMES(x, y), e.Constant(1))
    others = (e.AT_MOST(atom("{}", z, int), x), *ORDERED.constraints)
    case = replace(ORDERED, variables=(X, Y, z), constraints=(product, *others))
    [flat] = flatten([case], minizinc)
    assert outcome_of(7, case, case.solutions(), flat, minizinc, tmp_path) == {
        "fault": "lost solution"
    }
    shrunk, report = ((tmp_path / "seed-7" / n).read_text() for n in ("model.mzn", "report.txt"))
    assert shrunk.count("constraint") == 1
    assert "(v0 * v1)" in shrunk
    assert "v2" not in shrunk
    assert "restart_scale" not in report
    assert "--replay 7" in report


def test_one_bad_case_does_not_spoil_its_batch(minizinc):
    refuted = replace(ORDERED, constraints=(e.AT_MOST(x, e.Constant(-1)),))
    misspelt = replace(ORDERED, constraints=(atom("no_such_global({})", X, bool, True),))
    cases = [ORDERED, BEST, refuted, misspelt]
    *flats, refusal = flatten(cases, minizinc)
    for case, flat in zip(cases, flats, strict=False):
        try_case(case, case.solutions(), flat)
    assert isinstance(refusal, Refused)
    assert "no_such_global" in str(refusal)
