"""Minimal unsatisfiable subsets, by deletion."""

from collections.abc import Callable
from typing import TypeVar

Item = TypeVar("Item")


def shrink(candidates: list[Item], refute: Callable[[list[Item]], list[Item] | None]) -> list[Item]:
    """A minimal subset of conflicting candidates. The first ones are the first to be left out.

    `refute` gives those of its items that conflict, in order, or None if they do not. Runs of items
    are deleted: longer after a success and shorter after a failure.
    """
    needed: list[Item] = []
    run = 1
    while candidates:
        smaller = refute(candidates[run:] + needed)
        if smaller is not None:
            candidates = [item for item in smaller if item not in needed]
            run = min(2 * run, len(candidates))
        elif run > 1:
            run //= 2
        else:
            needed, candidates = [*needed, candidates[0]], candidates[1:]
    return needed
