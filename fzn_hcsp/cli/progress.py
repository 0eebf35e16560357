"""The table that `-v` prints while optimising."""

from fzn_hcsp.cli.console import log

INTERVAL = 1.0  # seconds between rows that report no better solution
COLUMNS = ("time", "best", "bound", "gap", "conflicts")


class ProgressTable:
    def __init__(self) -> None:
        self.shown_at = 0.0
        log(_line(COLUMNS))

    def is_due(self, seconds: float) -> bool:
        return seconds >= self.shown_at + INTERVAL

    def show(self, seconds: float, best: int | None, bound: int, conflicts: int) -> None:
        self.shown_at = seconds
        gap = "-" if best is None else f"{abs(best - bound) / max(abs(best), abs(bound), 1):.1%}"
        log(_line((f"{seconds:.2f} s", "-" if best is None else best, bound, gap, conflicts)))


def _line(cells: tuple[object, ...]) -> str:
    return " ".join(f"{cell:>12}" for cell in cells)
