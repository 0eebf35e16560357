"""Time limits that need no signal and no timer."""

from collections.abc import Callable
from math import inf
from time import monotonic


class OutOfTime(Exception):
    """The solver that it passed through must not be used again."""


def poll_for(seconds: float | None) -> Callable[[], None]:
    """A function for `Solver.set_poll`, which raises OutOfTime once that time has passed."""
    deadline = inf if seconds is None else monotonic() + seconds

    def poll() -> None:
        if monotonic() >= deadline:
            raise OutOfTime

    return poll
