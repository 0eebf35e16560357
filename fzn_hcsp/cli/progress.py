"""What `-v` prints: the sizes, a table of progress while optimising, and the propagators' work."""

from fzn_hcsp.cli.console import log

INTERVAL = 1.0  # seconds between rows that report no better solution
COLUMNS = ("time", "best", "bound", "gap", "conflicts")


class ProgressTable:
    def __init__(self) -> None:
        self.shown_at = 0.0
        log(_line(COLUMNS))

    def is_due(self, seconds: float) -> bool:
        return seconds >= self.shown_at + INTERVAL

    def show(self, seconds: float, best: float | None, bound: float, conflicts: int) -> None:
        self.shown_at = seconds
        gap = "-"
        if best is not None and abs(bound) < float("inf"):
            gap = f"{abs(best - bound) / max(abs(best), abs(bound), 1):.1%}"
        log(_line((f"{seconds:.2f} s", "-" if best is None else best, bound, gap, conflicts)))


def describe_sizes(sizes: dict[str, int]) -> list[str]:
    return [
        "model: {variables} variables, {constraints} constraints".format_map(sizes),
        "presolve: {aliases} variables are aliases, {literals} are literals, {fixed} are fixed;"
        " posted {engine variables} variables, {clauses} clauses,"
        " {propagators} propagators".format_map(sizes),
    ]


def show_tallies(tallies: dict[str, tuple[int, int, int]]) -> None:
    log(f"{'propagator':<20}{_line(('runs', 'prunings', 'in conflicts'))}")
    for name, counts in sorted(tallies.items(), key=lambda row: row[1], reverse=True):
        log(f"{name:<20}{_line(counts)}")


def _line(cells: tuple[object, ...]) -> str:
    return " ".join(
        f"{cell:>12.7g}" if isinstance(cell, float) else f"{cell:>12}" for cell in cells
    )
