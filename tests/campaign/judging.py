"""Solves a case's FlatZinc, and holds the answer against enumeration."""

import re
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from campaign.solving import Fault, solve_apart


def try_case(case, expected, flat):
    """Returns the solver's statistics, or raises a `Fault`."""
    with TemporaryDirectory(prefix="campaign") as folder:
        path = Path(folder, "model.fzn")
        path.write_text(flat)
        limit = len(expected) + 1 if _is_exhaustive(case) else 1
        answer = solve_apart(case.route, path, case.settings, limit)
    compare(case, expected, answer.rows)
    if answer.claim:
        _check_claim(answer)
    return answer.statistics


def _is_exhaustive(case):
    return case.goal != "satisfy" or case.settings.get("all_solutions")


def compare(case, expected, rows):
    if wrong := set(rows) - expected:
        raise Fault("wrong solution", f"{min(wrong)} is none")
    if expected and not rows:
        raise Fault("lost solution", f"none was found, but {min(expected)} is one")
    if case.goal != "satisfy":
        _compare_costs(case, expected, rows)
    elif len(set(rows)) < len(rows):
        raise Fault("repeated solution", f"{max(rows, key=rows.count)} came more than once")
    elif _is_exhaustive(case) and (lost := expected - set(rows)):
        raise Fault("lost solution", f"{len(lost)} of {len(expected)}, such as {min(lost)}")


def _compare_costs(case, expected, rows):
    sign = 1 if case.goal == "minimize" else -1
    for earlier, later in pairwise(rows):
        if sign * later[0] >= sign * earlier[0]:
            raise Fault("no improvement", f"{later} came after {earlier}")
    best = min(expected, key=lambda row: sign * row[0], default=None)
    if best and rows[-1][0] != best[0]:
        raise Fault("lost solution", f"{rows[-1]} was called optimal, but {best} is better")


def _check_claim(answer):
    bound = re.search(r"[<>]= (-?\d+)", answer.claim)
    if (bound and int(bound[1])) != (answer.rows[-1][0] if answer.rows else None):
        raise Fault("wrong claim", f"the proof shows that {answer.claim}")
