"""Shares the time of one run among its stages."""

from collections.abc import Callable
from math import inf
from time import monotonic

from fzn_hcsp.search.deadline import OutOfTime

DEFAULT = 7.0  # seconds from the start
LEAST_EXTRA, STRETCH = 2.0, 1.25  # seconds after a late answer, and a factor of its time
GRACE = 0.25  # seconds for which a stage may miss its deadline before `enforce` ends it


class TimeBudget:
    """With no limit, solving takes as long as it needs, and the rest ends at DEFAULT if it can."""

    def __init__(self, limit: float | None) -> None:
        self.started = monotonic()
        self.is_default = limit is None
        self.end = self.started + (limit or inf)
        self.deadline = inf  # of the stage
        self.stage = self.detail = ""
        self.cut: list[str] = []  # the stages that did not finish

    def note_solved(self) -> None:
        if self.is_default:
            spent = monotonic() - self.started
            length = max(DEFAULT, spent + LEAST_EXTRA, spent * STRETCH)
            self.end = min(self.end, self.started + length)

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
