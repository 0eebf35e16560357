"""The constraints, declarations and parameters that the user vouches for."""

from collections.abc import Iterable
from pathlib import Path

from fzn_hcsp.explain.wording.names import ConstraintName, Place


class Trust:
    """A pattern is a name, `LINE`, `FILE:LINE` or `FILE`."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self.patterns = list(patterns)
        self._matched: set[str] = set()

    def covers(self, name: str, *places: Place | None) -> bool:
        matches = {p for p in self.patterns if p == name or any(_is_at(p, at) for at in places)}
        self._matched |= matches
        return bool(matches)

    def covers_constraint(self, constraint: ConstraintName, items: list[Place]) -> bool:
        """The first line of an item stands for all of it."""
        starts = [item._replace(last_line=item.line) for item in items]
        return self.covers(constraint.name, constraint.place, *constraint.via, *starts)

    def unmatched(self) -> list[str]:
        return [pattern for pattern in self.patterns if pattern not in self._matched]


def _is_at(pattern: str, place: Place | None) -> bool:
    if place is None:
        return False
    file, _, line = pattern.rpartition(":")
    if not line.isdecimal():
        file, line = pattern, str(place.line)
    is_file = file in ("", place.file, Path(place.file).name)
    return bool(pattern) and is_file and place.line <= int(line) <= place.last_line
