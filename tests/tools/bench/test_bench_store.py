from dataclasses import replace
from pathlib import Path

import pytest
from bench_support import SETTINGS, result

from fzn_hcsp.tools.bench import store
from fzn_hcsp.tools.bench.records import BenchError
from support.commands import HCSP, run

SAMPLE = Path(__file__).with_name("results-v1.jsonl")  # as users keep them: never to be changed
FIRST, SECOND = result("a", "optimal", 3, trace=[(0.5, 3)]), result("b\n", "unknown")


@pytest.fixture
def path(tmp_path):
    with store.open_journal(tmp_path / "results", SETTINGS, ["a"]) as journal:
        journal.append(FIRST)
    return tmp_path / "results"


def test_a_file_of_version_1_is_still_reported():
    report = run(HCSP, "bench", "--results", SAMPLE)
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in report.stdout.split("\n")]
    assert report.returncode == 0
    assert ["hcsp-py", "2", "2", "0", "1.50", "1.50", "0.10", "", "", "0.18"] in cells
    peer = "chuffed -D strength=domain"
    assert [peer, "1", "2", "1", "0.50", "0.50", "1.85", "0.05", "0.61", "5.03"] in cells


def test_a_line_cut_short_is_dropped_and_the_rest_kept(path):
    path.write_bytes(path.read_bytes() + b'{"instance": "i", "sol')
    with store.open_journal(path, SETTINGS, ["a"]) as journal:
        journal.append(SECOND)
    stored = store.read(path)
    assert (list(stored.results.values()), stored.solvers) == ([FIRST, SECOND], ["a", "b\n"])


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"version": 1', '"version": 2', "format version 2"),
        ("hcsp-bench", "other", ":1: not the header"),
        ("\n", "", ":1: not the header"),
        ('"seconds": 1.0', '"seconds": "1"', ":2: not a result: seconds"),
        ('"status": "optimal"', '"status": "fine"', ":2: not a result"),
        pytest.param('"seconds": 1.0', '"seconds": ' + "[" * 100_000, ":2: not a", id="deep"),
        ('"seed": 1', '"seed": 2', "made with seed 2, not 1"),
    ],
)
def test_a_file_that_does_not_fit_is_left_alone(path, old, new, complaint):
    path.write_text(text := path.read_text().replace(old, new))
    with pytest.raises(BenchError, match=complaint), store.open_journal(path, SETTINGS, ["a"]):
        pass
    assert path.read_text() == text


def test_unknown_keys_are_ignored(path):
    path.write_text(path.read_text().replace('"host"', '"later": 1, "host"'))
    assert list(store.read(path).results.values()) == [FIRST]


def test_one_writer_at_a_time(path):
    with store.open_journal(path, SETTINGS, ["a"]), pytest.raises(BenchError, match="another"):
        with store.open_journal(path, SETTINGS, ["a"]):
            pass


def test_a_file_without_results_takes_new_settings(tmp_path):
    for seed in (1, 2):
        with store.open_journal(tmp_path / "results", replace(SETTINGS, seed=seed), ["a"]):
            pass
    assert store.read(tmp_path / "results").settings.seed == 2


def test_a_report_never_overwrites_the_results(path):
    before = path.read_bytes()
    refusal = run(HCSP, "bench", "--results", path, "--csv", path)
    assert refusal.returncode == 1 and "overwrite" in refusal.stderr
    assert path.read_bytes() == before
