"""The MiniZinc Challenge's scores, by its 2024 rules, and mean times."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from fzn_hcsp.bench.faults import find_faults, is_better
from fzn_hcsp.bench.records import SOLVED, Result, Settings

SHIFT = 0.5  # seconds; keeps the shortest runs from ruling a geometric mean


@dataclass(frozen=True)
class Entry:
    """A result, judged."""

    result: Result
    fault: str
    limit: float

    @property
    def answered(self) -> bool:
        return self.solved or (not self.fault and self.result.status == "feasible")

    @property
    def solved(self) -> bool:
        return not self.fault and self.result.status in SOLVED

    @property
    def seconds(self) -> float:
        return min(self.result.seconds, self.limit) if self.solved else self.limit

    @property
    def penalised_seconds(self) -> float:
        return self.result.seconds if self.solved else 2 * self.limit


Row = list[Entry]  # one instance, in the order of the solvers


@dataclass(frozen=True)
class Comparison:
    settings: Settings
    solvers: list[str]
    rows: list[Row]
    unfinished: int  # instances left out, since some solver has not run on them

    def families(self) -> dict[str, list[Row]]:
        grouped = defaultdict(list)
        for row in self.rows:
            grouped[row[0].result.family].append(row)
        return dict(sorted(grouped.items()))


def compare(settings: Settings, solvers: list[str], results: Iterable[Result]) -> Comparison:
    by_instance: dict[str, dict[str, Result]] = defaultdict(dict)
    for result in results:
        if result.solver in solvers:
            by_instance[result.instance][result.solver] = result
    rows = []
    for _, runs in sorted(by_instance.items()):
        if len(runs) == len(solvers):
            faults = find_faults([runs[solver] for solver in solvers])
            rows.append([Entry(runs[s], faults.get(s, ""), settings.time_limit) for s in solvers])
    return Comparison(settings, solvers, rows, len(by_instance) - len(rows))


def points(ours: Entry, theirs: Entry, *, proofs: bool = True, rounded: bool = True) -> float:
    """From 0 to 1. The complete score heeds proofs of optimality, and the incomplete does not."""
    if not (ours.answered and theirs.answered):
        return float(ours.answered)
    if proofs and ours.solved != theirs.solved:
        return float(ours.solved)
    if is_better(ours.result, theirs.result):
        return 1.0
    if is_better(theirs.result, ours.result):
        return 0.0
    own, other = ours.seconds, theirs.seconds
    if rounded:
        own, other = math.floor(own), math.floor(other)
    return other / (own + other) if own + other else 0.5


def score(rows: list[Row], solver: int, *, proofs: bool) -> float:
    return sum(
        points(row[solver], opponent, proofs=proofs)
        for row in rows
        for place, opponent in enumerate(row)
        if place != solver
    )


def score_share(rows: list[Row], solver: int) -> float:
    """The first solver's part of the complete points between the two, on unrounded times."""
    won = sum(points(row[0], row[solver], rounded=False) for row in rows)
    lost = sum(points(row[solver], row[0], rounded=False) for row in rows)
    return won / (won + lost) if won + lost else 0.5


def mean_time(rows: list[Row], solver: int) -> float:
    logarithms = (math.log1p(row[solver].penalised_seconds / SHIFT) for row in rows)
    return SHIFT * math.expm1(fmean(logarithms))


def time_ratio(rows: list[Row], solver: int) -> float | None:
    """The first solver's mean time over this one's."""
    theirs = mean_time(rows, solver)
    return mean_time(rows, 0) / theirs if theirs else None
