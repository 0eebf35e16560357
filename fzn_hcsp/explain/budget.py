"""Shares the time of one run among its stages."""

from collections.abc import Callable
from math import inf
from time import monotonic

from fzn_hcsp.search.deadline import OutOfTime

DEFAULT = 7.0  # seconds from the start
GRACE = 0.25  # seconds for which a stage may miss its deadline before `enforce` ends it


class TimeBudget:
    """With no limit, solving takes as long as it needs. The rest ends at DEFAULT, or after half
    as long again."""

    def __init__(self, limit: float | None) -> None:
        self.started = monotonic()
        self.is_default = limit is None
        self.end = self.started + (limit or inf)
        self.deadline = inf  # of the stage
        self.stage = self.detail = ""
        self.cut: list[str] = []  # the stages that did not finish

    def note_solved(self) -> None:
        if self.is_default:
            self.end = min(
                self.end, self.started + max(DEFAULT, 1.5 * (monotonic() - self.started))
            )

    def describe(self, detail: str) -> None:
        self.detail = detail

    def interrupt(self) -> None:
        self.end = min(self.end, monotonic())

    def poll(self) -> None:
        if monotonic() >= min(self.deadline, self.end):
            raise OutOfTime

    def enforce(self) -> None:
        """For a timer's signal handler: loading and propagation heed signals, but do not poll."""
        if self.stage and monotonic() >= min(self.deadline, self.end) + GRACE:
            self.stage = ""
            raise OutOfTime

    def attempt(self, stage: str, share: float, work: Callable[[], object]) -> bool:
        """Gives the work that share of the time that is left, and says whether it finished."""
        now = monotonic()
        try:
            try:
                self.deadline, self.stage = now + share * (self.end - now), stage
                self.poll()
                work()
            finally:
                self.deadline, self.stage, self.detail = inf, "", ""
        except OutOfTime:
            self.cut += [stage] * (stage not in self.cut)
            return False
        return True
