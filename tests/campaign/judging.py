"""Solves a case's FlatZinc, and holds the answer against enumeration."""

import re
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from campaign.solving import Fault, solve_apart

CONFLICTS = 8000  # a search that keeps few clauses or none can need millions
EASIER = {"learning": "clauses", "reduce_interval": 2000, "free_search": True, "restart_scale": 100}


def try_case(case, expected, flat):
    """Returns the solver's statistics, or raises a `Fault`.

    After too many conflicts, the solutions so far are checked and easier settings get the model.
    """
    limit = len(expected) + 1 if _is_exhaustive(case) else 1
    with TemporaryDirectory(prefix="campaign") as folder:
        path = Path(folder, "model.fzn")
        path.write_text(flat)
        answer = first = solve_apart(case.route, path, case.settings, limit, CONFLICTS)
        if not first.is_finished:
            _compare_so_far(case, expected, first.rows)
            answer = solve_apart("plain", path, case.settings | EASIER, limit, None)
    compare(case, expected, answer.rows)
    if answer.claim:
        _check_claim(answer)
    return first.statistics | {"eased": not first.is_finished, "proved": bool(answer.claim)}


def _is_exhaustive(case):
    return case.goal != "satisfy" or case.settings.get("all_solutions")


def _sign(case):
    return 1 if case.goal == "minimize" else -1


def compare(case, expected, rows):
    _compare_so_far(case, expected, rows)
    if expected and not rows:
        raise Fault("lost solution", f"none was found, but {min(expected)} is one")
    if expected and case.goal != "satisfy":
        best = min(expected, key=lambda row: _sign(case) * row[0])
        if rows[-1][0] != best[0]:
            raise Fault("lost solution", f"{rows[-1]} was called optimal, but {best} is better")
    elif _is_exhaustive(case) and (lost := expected - set(rows)):
        raise Fault("lost solution", f"{len(lost)} of {len(expected)}, such as {min(lost)}")


def _compare_so_far(case, expected, rows):
    if wrong := set(rows) - expected:
        raise Fault("wrong solution", f"{min(wrong)} is none")
    if len(set(rows)) < len(rows):
        raise Fault("repeated solution", f"{max(rows, key=rows.count)} came more than once")
    for earlier, later in pairwise(rows if case.goal != "satisfy" else ()):
        if _sign(case) * (later[0] - earlier[0]) >= 0:
            raise Fault("no improvement", f"{later} came after {earlier}")


def _check_claim(answer):
    bound = re.search(r"[<>]= (-?\d+)", answer.claim)
    if (bound and int(bound[1])) != (answer.rows[-1][0] if answer.rows else None):
        raise Fault("wrong claim", f"the proof shows that {answer.claim}")
