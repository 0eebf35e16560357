"""From a seed to its record, and to a folder with the shrunk model if it fails."""

import hashlib
import os
import shlex
import traceback

from campaign.batches import flatten, flatten_one
from campaign.compiling import MiniZinc, Refused
from campaign.generation import case_of
from campaign.judging import compare, try_case
from campaign.shrinking import Failure, shrink
from campaign.solving import Fault
from campaign.uses import definitions_for

BLOCK = 20  # seeds
COUNTS = ("failures", "restarts", "reductions", "eased", "proved")


def block_of(seed):
    first = seed - seed % BLOCK
    return range(first, first + BLOCK)


def run_block(seeds, minizinc, folder):
    """The seeds' records. An error in the campaign's own code fails them, and ends nothing."""
    try:
        return _run_block(seeds, minizinc, folder)
    except Exception:
        for seed in seeds:
            (folder / f"seed-{seed}").mkdir(parents=True, exist_ok=True)
            (folder / f"seed-{seed}" / "report.txt").write_text(traceback.format_exc())
        return [{"seed": seed, "fault": "error in the campaign"} for seed in seeds]


def _run_block(seeds, minizinc, folder):
    """The seeds are of one block. It is compiled whole, so a seed always gets the same FlatZinc."""
    started, block = _cpu_seconds(), block_of(seeds[0])
    definitions = definitions_for(minizinc)
    drawn = [case_of(seed, definitions) for seed in block]
    flats = flatten([case for case, _, _ in drawn], minizinc)
    share = (_cpu_seconds() - started) / BLOCK
    records = []
    for seed in seeds:
        started = _cpu_seconds()
        (case, expected, names), flat = drawn[block.index(seed)], flats[block.index(seed)]
        record = {
            "seed": seed,
            "digest": hashlib.sha256(case.text().encode()).hexdigest()[:16],
            "goal": "list" if case.settings["all_solutions"] else case.goal,
            "route": case.route,
            "solutions": len(expected),
            "globals": names,
            **outcome_of(seed, case, expected, flat, minizinc, folder),
        }
        records.append(record | {"seconds": round(share + _cpu_seconds() - started, 3)})
    return records


def _cpu_seconds():
    return sum(os.times()[:4])


def outcome_of(seed, case, expected, flat, minizinc, folder):
    if isinstance(flat, Refused):
        return {"refused": str(flat)}
    try:
        statistics = try_case(case, expected, flat)
    except Fault as fault:
        failure = fault
    else:
        return {name: statistics[name] for name in COUNTS}
    _report(seed, Failure(case, flat, failure), minizinc, folder / f"seed-{seed}")
    return {"fault": failure.kind}


def _report(seed, original, minizinc, folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "original.mzn").write_text(minizinc.with_includes(original.case.text()))
    case, flat, fault = shrink(original, minizinc)
    (folder / "model.mzn").write_text(minizinc.with_includes(case.text()))
    (folder / "model.fzn").write_text(flat)
    replay = ["scripts/campaign", "--replay", str(seed), "--minizinc", minizinc.executable]
    lines = [
        f"{fault.kind}: {fault.detail}",
        f"route: {case.route}",
        f"settings: {case.settings}",
        f"Gecode: {_opinion(_with_gecode, case, minizinc)}",
        f"compiled with -O0: {_opinion(_unoptimised, case, minizinc)}",
        f"replay: {shlex.join(replay)}",
    ]
    (folder / "report.txt").write_text("".join(f"{line}\n" for line in lines))


def _with_gecode(case, minizinc):
    rows = minizinc.rows_from_gecode(case.text())
    compare(case, case.solutions(), list(dict.fromkeys(rows)))


def _unoptimised(case, minizinc):
    try_case(case, case.solutions(), flatten_one(case, MiniZinc(minizinc.executable, "-O0")))


def _opinion(check, case, minizinc):
    try:
        check(case, minizinc)
    except Refused as refusal:
        return str(refusal)
    except Fault as fault:
        return fault.kind
    return "agrees with enumeration"
