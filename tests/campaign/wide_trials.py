"""Solves a wide model within a budget of work, and holds what the solver claims against z3."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import z3

from campaign.solving import Fault, solve_apart
from campaign.wide_models import WideModel

MAX_LISTED = 30
MAX_IMPROVEMENTS = 3000
Z3_STEPS = 300_000
FAR = 2**80  # an unbounded objective passes it


def run_wide_block(seeds, folder):
    return [{"seed": seed, **_outcome_of(seed, folder)} for seed in seeds]


def _outcome_of(seed, folder):
    model = WideModel(seed)
    try:
        return {"kind": model.kind, "outcome": try_wide_model(model)}
    except Fault as fault:
        folder = folder / f"seed-{seed}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "model.fzn").write_text(model.text())
        (folder / "report.txt").write_text(f"{fault.kind}: {fault.detail}\n{model.settings}\n")
        return {"kind": model.kind, "fault": fault.kind}


def try_wide_model(model):
    """Says how the search ended, or raises a `Fault`."""
    limit = MAX_LISTED if model.settings["all_solutions"] else 1
    limit = limit if model.goal == "satisfy" else MAX_IMPROVEMENTS
    with TemporaryDirectory(prefix="campaign") as folder:
        path = Path(folder, "model.fzn")
        path.write_text(model.text())
        answer = solve_apart("status", path, model.settings, limit, None)
    return judge(model, answer.rows, answer.claim)


def judge(model, rows, status):
    if len(set(rows)) < len(rows):
        raise Fault("repeated solution", f"{max(rows, key=rows.count)} came more than once")
    if rows and _decide(model, _is_row(model, rows[-1])) == z3.unsat:
        raise Fault("wrong solution", f"{rows[-1]} is none")
    if model.kind != "arbitrary" and (status == "stalled" or len(rows) == MAX_IMPROVEMENTS):
        raise Fault("stall", f"after {len(rows)} solutions")
    if model.kind != "arbitrary" and not rows:
        raise Fault("lost solution", f"{[x.planted for x in model.row()]} was planted")
    if status not in ("complete", "unbounded"):
        return status
    verdict = _decide(model, _is_new(model, rows, status))
    if verdict == (z3.sat if status == "complete" else z3.unsat):
        raise Fault("false status", f"{status}, after {rows[-3:]}")
    return f"{status}, {'which z3 cannot decide' if verdict == z3.unknown else 'as z3 agrees'}"


def _is_row(model, row):
    return z3.And([x.term == value for x, value in zip(model.row(), row, strict=True)])


def _is_new(model, rows, status):
    if model.goal == "satisfy" or not rows:
        return z3.And([z3.Not(_is_row(model, row)) for row in rows])
    sign = 1 if model.goal == "maximize" else -1
    return sign * model.objective.term > (FAR if status == "unbounded" else sign * rows[-1][0])


def _decide(model, formula):
    solver = z3.SimpleSolver()
    solver.set(rlimit=Z3_STEPS, timeout=2000)  # its nonlinear reasoning does not always count
    solver.add(*model.formulas, formula)
    return solver.check()


def wide_summary(records):
    counts = Counter(f"{r['kind']}: {r.get('fault') or r['outcome']}" for r in records)
    faults = [f"seed {r['seed']}: {r['fault']}" for r in records if "fault" in r]
    counts = {"models": len(records), "faults": len(faults), **dict(sorted(counts.items()))}
    return "\n".join([*(f"{label:52}{count:10}" for label, count in counts.items()), *faults])
