"""Real runs through MiniZinc, of solvers that work and solvers that do not."""

import json
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest
from bench_support import (
    MODEL,
    SETTINGS,
    has_ended,
    models,
    needs_minizinc,
    process_named_in,
    scripted_solver,
    stalling_solver,
    wait_until,
)

from fzn_hcsp.tools.bench import driver, store
from fzn_hcsp.tools.bench.bundles import Bundle
from fzn_hcsp.tools.bench.records import Instance
from fzn_hcsp.tools.bench.runs import BenchRun, execute
from fzn_hcsp.tools.bench.supervisor import Ending
from support.commands import HCSP, ROOT, run

pytestmark = needs_minizinc


def outcome(folder, solver, model=MODEL, defaults=(), **settings):
    (folder / "model.mzn").write_text(model)
    instance = Instance("i", "f", (folder / "model.mzn",), defaults=defaults)
    return execute(
        BenchRun(instance, solver, replace(SETTINGS, **settings), Bundle.of(instance.files))
    )


def test_a_manifest_is_run_checked_and_not_repeated(tmp_path):
    (tmp_path / "best.mzn").write_text(MODEL)
    (tmp_path / "all.mzn").write_text("enum E = {A, B}; array[E] of var set of 0..1: s;")
    entries = [
        {"name": "best", "files": ["best.mzn"], "answer": "optimal", "value": 5},
        {"name": "all", "files": ["all.mzn"], "answer": "count", "value": 15},
    ]
    (tmp_path / "list.json").write_text(json.dumps(entries))
    command = HCSP, "bench", "list.json", "-s", ROOT / "solver.msc", "-j", 2
    first = run(*command, cwd=tmp_path)
    assert first.returncode == 3, first.stderr
    assert "says count 16, but the manifest says count 15" in first.stdout
    path = tmp_path / "bench-results.jsonl"
    found = {(r.goal, r.answer, r.check) for r in store.read(path).results.values()}
    assert found == {("maximize", "optimal 5", "accepted"), ("satisfy", "count 16", "accepted")}

    before, entries[1]["value"] = path.read_bytes(), 16
    (tmp_path / "list.json").write_text(json.dumps(entries))
    assert run(*command, cwd=tmp_path).returncode == 0
    (tmp_path / "best.mzn").write_text(MODEL + "constraint x < 5;")
    assert "'best' has changed" in run(*command, cwd=tmp_path).stderr
    assert path.read_bytes() == before


def test_a_wrong_solution_is_rejected(tmp_path):
    liar = scripted_solver(tmp_path, "liar", r"printf 'x = 2;\n----------\n'")
    result = outcome(tmp_path, liar)
    assert (result.answer, result.check) == ("feasible 2", "rejected")


def test_a_solver_may_set_a_parameter_that_has_a_default(tmp_path):
    model = "int: n; int: m; var 0..n + m: x; solve maximize x;"
    result = outcome(tmp_path, "gecode -G std -D n=7", model, (("n", "1"), ("m", "2")))
    assert (result.answer, result.check) == ("optimal 9", "accepted")


def test_errors_are_results(tmp_path):
    crashing = scripted_solver(tmp_path, "crashing", "echo last words >&2; kill -KILL $$")
    crash, typo = outcome(tmp_path, crashing), outcome(tmp_path, crashing, "\nconstraint y;")
    assert (crash.status, crash.message) == ("error", "last words")
    assert typo.status == "error" and typo.message.startswith("model.mzn:2: undefined")


@pytest.mark.parametrize(
    ("model", "x", "counted", "check"),
    [
        (MODEL, 3, "feasible 3", "accepted"),
        (MODEL, 2, "feasible 2", "rejected"),
        ("var 1..5: x;", 3, "sat", "accepted"),
    ],
)
def test_a_solution_before_a_crash_is_kept_and_checked(tmp_path, model, x, counted, check):
    script = rf"printf 'x = {x};\n----------\n'; echo last words >&2; kill -KILL $$"
    result = outcome(tmp_path, scripted_solver(tmp_path, "crashing", script), model)
    assert (result.status, result.message, result.check) == ("error", "last words", check)
    assert result.as_of(SETTINGS.time_limit).answer == counted


def test_the_solution_that_counts_is_checked_as_well_as_the_last(tmp_path, monkeypatch):
    def call(arguments, settings, folder):
        if arguments[0] != "chuffed":
            return real_call(arguments, settings, folder)
        transcript = driver.MiniZincOutput(Ending("exited", 0, 11, 0), settings.time_limit, True)
        for x, time in ((2, 9000), (5, 10500)):
            solution = {"dzn": f"x = {x};\n_objective = {x};\n"}
            transcript.take({"type": "solution", "output": solution, "time": time})
        return transcript

    real_call = driver.call
    monkeypatch.setattr(driver, "call", call)
    monkeypatch.setattr(driver, "require", lambda solver: None)
    result = outcome(tmp_path, "chuffed")
    assert (result.answer, result.check) == ("feasible 5", "rejected")


def test_a_model_with_its_data(tmp_path):
    (tmp_path / "m.mzn").write_text("int: n; var 1..n: x; solve maximize x;")
    (tmp_path / "d.dzn").write_text("n = 4;")
    assert run(HCSP, "bench", "m.mzn", "d.dzn", "-s", "gecode -G std", cwd=tmp_path).returncode == 0
    [result] = store.read(tmp_path / "bench-results.jsonl").results.values()
    assert result.answer == "optimal 4" and result.answer_seconds >= result.trace[-1][0]


def test_a_run_that_outlasts_its_grace_has_hung(tmp_path):
    deaf = scripted_solver(tmp_path, "deaf", "trap '' TERM; sleep 600")
    assert outcome(tmp_path, deaf, time_limit=0.1, grace=0.1).status == "hung"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands orphans to the supervisor")
def test_the_memory_limit_ends_even_a_process_that_left_the_session(tmp_path):
    hog = f"{sys.executable} -c \"import time; b = b'x' * 250_000_000; time.sleep(600)\""
    script = f"(setsid sleep 600 & echo $! > '{tmp_path}/orphan'); {hog}"
    result = outcome(tmp_path, scripted_solver(tmp_path, "hog", script), memory_limit=200)
    assert result.status == "out-of-memory" and result.megabytes > 200
    assert not psutil.pid_exists(int((tmp_path / "orphan").read_text()))


def test_a_killed_benchmark_leaves_no_process_and_resumes(tmp_path):
    path = tmp_path / "results"
    command = [HCSP, "bench", models(tmp_path, 2), "-s", stalling_solver(tmp_path), "-o", path]
    command += ["--no-check", "-t", "600", "-j", "2"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as bench:
        stalled = process_named_in(tmp_path / "stalled")
        wait_until(lambda: store.read(path).results)
        bench.kill()
    wait_until(lambda: has_ended(stalled))
    assert run(*command).returncode == 0
    assert len(store.read(path).results) == 2
    assert (path.read_text().count("\n"), (tmp_path / "starts").read_text().count("\n")) == (3, 3)


def test_an_unknown_solver_is_refused_before_any_run(tmp_path):
    refusal = run(HCSP, "bench", models(tmp_path, 1), "-s", "nonesuch -f", cwd=tmp_path)
    assert refusal.returncode == 1 and "no solver 'nonesuch'" in refusal.stderr
    assert not (tmp_path / "bench-results.jsonl").exists()


def test_the_table_of_loading_and_stopping():
    script, model = ROOT / "minizinc-benchmarks" / "loading.py", ROOT / "examples" / "coins.fzn"
    flags = "--starts", 1, "--stops", 1, "--queens", 6
    table = run(sys.executable, script, model, *flags)
    assert table.returncode == 0, table.stderr
    assert [line.count("|") for line in table.stdout.splitlines()] == [3] * 8


def test_the_table_of_proofs_tells_a_bad_file_from_a_hard_one(tmp_path):
    table = run(sys.executable, ROOT / "minizinc-benchmarks" / "proofs.py", tmp_path / "gone.fzn")
    assert "| gone | not solved: " in table.stdout
