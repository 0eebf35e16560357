"""Time limits that need no signal and no timer."""

from collections.abc import Callable
from math import inf
from time import monotonic


class OutOfTime(Exception):
    """A time limit has passed."""


def poll_for(seconds: float | None) -> Callable[[], None]:
    """A function for `FlatSolver.set_poll`, which raises OutOfTime once that time has passed."""
    deadline = inf if seconds is None else monotonic() + seconds

    def poll() -> None:
        if monotonic() >= deadline:
            raise OutOfTime

    return poll
