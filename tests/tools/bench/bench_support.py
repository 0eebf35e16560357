"""Made-up results, and solvers that are shell scripts."""

import json
import shutil
import time

import psutil
import pytest

from fzn_hcsp.tools.bench.records import BenchSettings, RunResult
from fzn_hcsp.tools.bench.scores import compare
from support.commands import PATIENCE

SETTINGS = BenchSettings(10.0, 1000, 60.0, True, False, 1, "gecode -G std")
MODEL = "var 1..5: x; constraint x != 2; solve maximize x;\n"

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


def result(solver, status, value=None, seconds=1.0, **others):
    fields = {"instance": "i", "family": "f", "digest": "", "goal": "minimize", "known": "open"}
    fields |= {"known_value": None, **others}
    return RunResult(solver=solver, status=status, value=value, seconds=seconds, **fields)


def comparison_of(*results):
    return compare(SETTINGS, list(dict.fromkeys(each.solver for each in results)), results)


def scripted_solver(folder, name, script):
    executable, configuration = folder / f"{name}.sh", folder / f"{name}.msc"
    executable.write_text(f"#!/bin/sh\n{script}\n")
    executable.chmod(0o755)
    keys = {"id": f"test.{name}", "name": name, "version": "1", "stdFlags": ["-t"]}
    configuration.write_text(json.dumps({**keys, "executable": str(executable)}))
    return str(configuration)


def stalling_solver(folder):
    """Its first run writes its process id to `stalled` and sleeps. The others answer MODEL."""
    script = f"""cd '{folder}'
        echo >> starts
        if mkdir once; then echo $$ > pid; mv pid stalled; exec sleep 600; fi
        printf 'x = 5;\\n----------\\n==========\\n'"""
    return scripted_solver(folder, "stalling", script)


def models(folder, count):
    (folder / "models").mkdir()
    for number in range(count):
        (folder / "models" / f"m{number}.mzn").write_text(MODEL)
    return folder / "models"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def process_named_in(file):
    wait_until(file.exists)
    return psutil.Process(int(file.read_text()))


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
