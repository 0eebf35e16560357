"""The MiniZinc Challenge's scores, by its 2024 rules, and mean times."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from fzn_hcsp.tools.bench.faults import find_faults, find_wrong_answers, is_better
from fzn_hcsp.tools.bench.records import SOLVED, BenchSettings, RunResult

SHIFT = 0.5  # seconds; keeps the shortest runs from ruling a geometric mean


@dataclass(frozen=True)
class JudgedResult:
    """A result, judged."""

    result: RunResult
    counted: RunResult  # what it had found within the limit; nothing, if it gave a wrong answer
    fault: str
    limit: float

    @property
    def answered(self) -> bool:
        return self.solved or self.counted.status == "feasible"

    @property
    def solved(self) -> bool:
        return self.counted.status in SOLVED

    @property
    def is_late(self) -> bool:
        return self.result.as_of(self.limit).answer != self.result.as_of(math.inf).answer

    @property
    def seconds(self) -> float:
        return min(self.counted.seconds, self.limit) if self.solved else self.limit

    @property
    def penalised_seconds(self) -> float:
        return self.seconds if self.solved else 2 * self.limit


Row = list[JudgedResult]  # one instance, in the order of the solvers


@dataclass(frozen=True)
class Comparison:
    settings: BenchSettings
    solvers: list[str]
    rows: list[Row]
    unfinished: int  # instances left out, since some solver has not run on them

    def families(self) -> dict[str, list[Row]]:
        grouped = defaultdict(list)
        for row in self.rows:
            grouped[row[0].result.family].append(row)
        return dict(sorted(grouped.items()))


def compare(
    settings: BenchSettings, solvers: list[str], results: Iterable[RunResult]
) -> Comparison:
    by_instance: dict[str, dict[str, RunResult]] = defaultdict(dict)
    for result in results:
        if result.solver in solvers:
            by_instance[result.instance][result.solver] = result
    rows = []
    for _, runs in sorted(by_instance.items()):
        if len(runs) == len(solvers):
            rows.append(_judge([runs[solver] for solver in solvers], settings.time_limit))
    return Comparison(settings, solvers, rows, len(by_instance) - len(rows))


def _judge(runs: list[RunResult], limit: float) -> Row:
    faults, wrong = find_faults(runs), find_wrong_answers(runs)
    return [
        JudgedResult(
            run,
            run.unanswered() if run.solver in wrong else run.as_of(limit),
            faults.get(run.solver, ""),
            limit,
        )
        for run in runs
    ]


def points(
    ours: JudgedResult, theirs: JudgedResult, *, proofs: bool = True, rounded: bool = True
) -> float:
    """From 0 to 1. The complete score heeds proofs of optimality, and the incomplete does not."""
    if not (ours.answered and theirs.answered):
        return float(ours.answered)
    if proofs and ours.solved != theirs.solved:
        return float(ours.solved)
    if is_better(ours.counted, theirs.counted):
        return 1.0
    if is_better(theirs.counted, ours.counted):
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


def area(rows: list[Row], solver: int) -> float:
    """In seconds. Lower is better."""
    return sum(_area(row[solver], row) for row in rows)


def _area(entry: JudgedResult, row: Row) -> float:
    """A quarter each for the times to a solution and to the end, and half for the gap over time."""
    run = entry.counted
    if not run.trace or run.status == "count":
        return entry.seconds
    costs = [run.cost(value) for each in row for _, value in each.counted.trace]
    best, scale = min(costs), max(costs) - min(costs) + 1
    times = [*(at for at, _ in run.trace), max(entry.seconds, run.trace[-1][0])]
    gaps = [(run.cost(value) - best) / scale for _, value in run.trace]
    spans = [later - earlier for earlier, later in pairwise(times)]
    integral = times[0] + sum(gap * span for gap, span in zip(gaps, spans, strict=True))
    return times[0] / 4 + integral / 2 + entry.seconds / 4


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
