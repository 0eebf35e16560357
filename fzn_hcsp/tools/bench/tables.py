"""The tables of a report, and their forms as Markdown and CSV."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

from fzn_hcsp.tools.bench import scores
from fzn_hcsp.tools.bench.records import printable
from fzn_hcsp.tools.bench.scores import Comparison, Row


class Figure(float):
    """A number that we derived, and show to two places."""


ReportCell = str | float | None


@dataclass(frozen=True)
class ReportTable:
    heads: list[str]
    rows: list[list[ReportCell]]

    def lines(self) -> list[list[ReportCell]]:
        return [[*self.heads], *self.rows]


def summary(comparison: Comparison) -> ReportTable:
    rows = comparison.rows
    heads = ["Solver", "Solved", "Of", "Faults", "Complete", "Incomplete", "Mean time (s)"]
    lines: list[list[ReportCell]] = [
        [
            name,
            sum(row[solver].solved for row in rows),
            len(rows),
            sum(bool(row[solver].fault) for row in rows),
            *_scores(rows, solver),
            Figure(scores.mean_time(rows, solver)),
            _ratio(rows, solver) if solver else None,
            Figure(scores.score_share(rows, solver)) if solver else None,
            Figure(scores.area(rows, solver)),
        ]
        for solver, name in enumerate(comparison.solvers)
    ]
    return ReportTable([*heads, "Time ratio", "Score share", "Area (s)"], lines)


def by_family(comparison: Comparison) -> ReportTable:
    names, solvers = comparison.solvers, range(len(comparison.solvers))
    heads = ["Family", *(f"{name} (s)" for name in names), *(f"Ratio to {n}" for n in names[1:])]
    lines: list[list[ReportCell]] = [
        [
            family,
            *(Figure(scores.mean_time(rows, solver)) for solver in solvers),
            *(_ratio(rows, solver) for solver in solvers[1:]),
        ]
        for family, rows in [*comparison.families().items(), ("All", comparison.rows)]
    ]
    return ReportTable(heads, lines)


def faults(comparison: Comparison) -> ReportTable:
    faulty = [entry for row in comparison.rows for entry in row if entry.fault]
    lines: list[list[ReportCell]] = [[e.result.instance, e.result.solver, e.fault] for e in faulty]
    return ReportTable(["Instance", "Solver", "Fault"], lines)


def runs(comparison: Comparison) -> ReportTable:
    heads = ["Instance", "Solver", "Status", "Value", "Time (s)", "Flattening (s)", "Memory (MB)"]
    lines: list[list[ReportCell]] = []
    for row in comparison.rows:
        for solver, entry in enumerate(row):
            run = entry.result
            lines.append(
                [run.instance, run.solver, run.status, run.value, Figure(run.seconds)]
                + [Figure(run.flattening), round(run.megabytes) or None, run.check]
                + [*_scores([row], solver), entry.fault]
                + [entry.counted.answer, Figure(scores.area([row], solver))]
            )
    return ReportTable(
        [*heads, "Check", "Complete", "Incomplete", "Fault", "Counted", "Area (s)"], lines
    )


def notes(comparison: Comparison) -> list[str]:
    """What a reader must know to trust the figures."""
    settings = comparison.settings
    search = "Free" if settings.free_search else "Fixed"
    flattening = "with" if settings.count_flattening else "without"
    lines = [
        f"{search} search, seed {settings.seed}, {settings.memory_limit} MB, "
        f"{settings.time_limit:g} s {flattening} flattening."
    ]
    checks = [entry.result.check for row in comparison.rows for entry in row]
    if not settings.checker:
        lines.append("Solutions were not checked.")
    elif undecided := checks.count("undecided"):
        lines.append(f"Solutions that the checker could not decide: {undecided}.")
    if late := sum(entry.is_late for row in comparison.rows for entry in row):
        lines.append(f"Runs with an answer that came too late to count: {late}.")
    if len(comparison.solvers) > 1:
        lines.append("A ratio or a share is the first solver's, against the other.")
    if comparison.unfinished:
        lines.append(f"Instances left out for want of some solver's run: {comparison.unfinished}.")
    return lines


def _scores(rows: list[Row], solver: int) -> list[ReportCell]:
    return [Figure(scores.score(rows, solver, proofs=proofs)) for proofs in (True, False)]


def _ratio(rows: list[Row], solver: int) -> ReportCell:
    ratio = scores.time_ratio(rows, solver)
    return None if ratio is None else Figure(ratio)


def text_of(cell: ReportCell) -> str:
    if isinstance(cell, Figure):
        return f"{cell:.2f}"
    return "" if cell is None else printable(str(cell))


def markdown(table: ReportTable) -> str:
    """Aligned, so that it also reads well in a terminal."""
    lines = [
        [re.sub(r"[\\|<\[`*]", r"\\\g<0>", text_of(cell)) for cell in line]
        for line in table.lines()
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def write_csv(table: ReportTable, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        # With all text quoted, a spreadsheet that splits at semicolons finds no cell inside a name.
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(map(_csv_cell, line) for line in table.lines())


def _csv_cell(cell: ReportCell) -> ReportCell:
    if isinstance(cell, Figure):
        return round(cell, 4)
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text  # not a formula
