"""Which runs on an instance broke down, or gave an answer that cannot be right."""

import math
from dataclasses import replace
from itertools import permutations

from fzn_hcsp.tools.bench.records import BREAKDOWNS, RunResult

_MANIFEST = "the manifest"


def find_faults(results: list[RunResult]) -> dict[str, str]:
    """By solver: its wrong answer, or else its breakdown."""
    breakdowns = {
        result.solver: f"{result.status}: {result.message}" if result.message else result.status
        for result in results
        if result.status in BREAKDOWNS
    }
    return breakdowns | find_wrong_answers(results)


def find_wrong_answers(runs: list[RunResult]) -> dict[str, str]:
    """By solver, however late. Of two that contradict each other, a checked solution stands."""
    results = [run.as_of(math.inf) for run in runs]
    faults = {result.solver: fault for result in results if (fault := _own_fault(result))}
    standing = [result for result in results if result.solver not in faults]
    for checked_only in (True, False):
        for claim, witness in permutations(standing, 2):
            if checked_only and not _is_proof(witness, claim):
                continue
            if _refutes(witness, claim):
                faults.setdefault(claim.solver, _contradiction(claim, witness))
                if not checked_only:
                    faults.setdefault(witness.solver, _contradiction(witness, claim))
        standing = [result for result in standing if result.solver not in faults]
    return faults


def is_better(one: RunResult, other: RunResult) -> bool:
    """Whether the first has the better objective. Floats get a solver's usual tolerance."""
    if one.value is None or other.value is None or "count" in (one.status, other.status):
        return False
    exact = isinstance(one.value, int) and isinstance(other.value, int)
    if not exact and math.isclose(one.value, other.value, rel_tol=1e-6, abs_tol=1e-6):
        return False
    return one.cost(one.value) < one.cost(other.value)


def _own_fault(result: RunResult) -> str:
    if result.check == "rejected":
        return "the checker rejects the solution"
    known = _known_answer(result)
    if _refutes(known, result):
        return _contradiction(result, known)
    if _refutes(result, known):
        checked = "; the checker accepts the solution" if result.check == "accepted" else ""
        return _contradiction(result, known) + checked
    return ""


def _known_answer(result: RunResult) -> RunResult:
    """What the manifest says, as if a solver had."""
    status, value = result.known, result.known_value
    if status in ("open", "count") and value is None:
        status = "unknown"
    status = "feasible" if status == "open" else status
    return replace(result, solver=_MANIFEST, status=status, value=value)


def _refutes(witness: RunResult, claim: RunResult) -> bool:
    if claim.status == "count":
        return witness.status == "count" and witness.value != claim.value
    if claim.status == "unsat":
        return witness.has_solution
    return claim.status == "optimal" and witness.has_solution and is_better(witness, claim)


def _is_proof(witness: RunResult, claim: RunResult) -> bool:
    """One checked solution says nothing of a count, unless that is 0."""
    return witness.check == "accepted" and not (claim.status == "count" and claim.value)


def _contradiction(result: RunResult, other: RunResult) -> str:
    return f"says {result.answer}, but {other.solver} says {other.answer}"
