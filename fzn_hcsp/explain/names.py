"""What the user calls the variables and constraints of a problem."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from fzn_hcsp.explain.steps import Fact, narrowed
from fzn_hcsp.model.value_sets import End, Ranges, clip, complement, intersection, size

TRUTH_VALUES = {0: "false", 1: "true"}


class Place(NamedTuple):
    file: str
    line: int
    start: int  # in characters from the start of the file
    end: int
    text: str


@dataclass(frozen=True)
class ConstraintName:
    text: str
    name: str = ""
    place: Place | None = None
    indices: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        loops = ", ".join(f"{name} = {value}" for name, value in self.indices.items())
        pieces = (
            self.name and f'"{self.name}":',
            self.text,
            loops and f"with {loops}",
            self.place and f"({self.place.file}:{self.place.line})",
        )
        return " ".join(filter(None, pieces))


@dataclass(frozen=True)
class VariableName:
    name: str
    labels: Mapping[int, str] = field(default_factory=dict)  # of an enum's or a Boolean's values

    def value(self, value: End) -> str:
        if isinstance(value, float):
            return "infinity" if value > 0 else "-infinity"
        return self.labels.get(value, str(value))

    def listed(self, values: Ranges) -> str:
        return ", ".join(
            (", " if hi == lo + 1 else "..").join(map(self.value, sorted({lo, hi})))
            for lo, hi in values
        )

    def claim(self, declared: Ranges, facts: Iterable[Fact]) -> str:
        """The shortest way to say that the facts hold, given the declared domain."""
        left = narrowed(declared, facts)
        gone = intersection(declared, complement(left))
        if size(left) == 1:
            return f"{self.name} = {self.value(left[0][0])}"
        if left and gone and not self.labels:
            lo, hi = left[0][0], left[-1][1]
            if left == clip(declared, lo, inf):
                return f"{self.name} >= {lo}"
            if left == clip(declared, -inf, hi):
                return f"{self.name} <= {hi}"
        if size(gone) == 1:
            return f"{self.name} != {self.value(gone[0][0])}"
        if (len(gone), size(gone)) < (len(left), size(left)):
            return f"{self.name} not in {{{self.listed(gone)}}}"
        return f"{self.name} in {{{self.listed(left)}}}"


class DeclaredArray(NamedTuple):
    """A declared variable or array: the operand of each element, by its indices."""

    name: str
    cells: dict[tuple[str, ...], int]
    labels: Mapping[int, str]


@dataclass
class UserNames:
    constraints: list[ConstraintName] = field(default_factory=list)  # by group
    variables: dict[int, VariableName] = field(default_factory=dict)  # by operand
    arrays: list[DeclaredArray] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)  # the text of each file
