"""What the user calls the variables and constraints of a problem."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from fzn_hcsp.explain.steps import Fact, narrowed
from fzn_hcsp.model.value_sets import End, Ranges, clip, complement, intersection, size

TRUTH_VALUES = {0: "false", 1: "true"}
LONGEST_VALUE = 60  # characters of an array or a set in the text


class Place(NamedTuple):
    file: str
    line: int
    start: int  # in characters from the start of the file
    end: int
    text: str
    last_line: int

    @property
    def location(self) -> str:
        return f"{self.file}:{self.line}"


class GlobalCall(NamedTuple):
    name: str
    arguments: list[list[int]]  # operands


@dataclass(frozen=True)
class ConstraintName:
    text: str
    name: str = ""
    place: Place | None = None
    indices: Mapping[str, str] = field(default_factory=dict)
    via: tuple[Place, ...] = ()  # the calls and `let`s that lead to it, the outermost first
    is_trusted: bool = False
    instance: str = ""  # the text with the loops' values, and only the branches that apply
    data: Mapping[str, str] = field(default_factory=dict)  # the parameters in that
    call: GlobalCall | None = None

    @property
    def loops(self) -> str:
        return _equations(self.indices)

    @property
    def worked(self) -> str:
        """The instance and its data, as in `load[2] >= weight[2] = 40`."""
        text = self.instance or self.text
        data = {term: _abridged(value) for term, value in self.data.items()}
        if (right := re.split("[<>=] ", text)[-1]) in data and right != text:
            text += f" = {data.pop(right)}"
        return f"{text}, where {_equations(data)}" if data else text

    @property
    def statement(self) -> str:
        """All but its place."""
        shows_loops = self.instance not in ("", self.text) or not self.indices
        pieces = (self.name and f'"{self.name}":', self.worked)
        return " ".join(filter(None, pieces)) + ("" if shows_loops else f" with {self.loops}")

    @property
    def location(self) -> str:
        places = [self.place, *reversed(self.via)]
        return ", from ".join(place.location for place in places if place)

    def __str__(self) -> str:
        return f"{self.statement} ({self.location})" if self.place else self.statement


class DomainName(NamedTuple):
    """The declared domain of one variable. With no `values`, a whole declaration."""

    variable: str
    place: Place
    text: str  # of the domain: as declared, and its value
    values: Ranges | None = None
    operand: int | None = None
    siblings: int = 1  # in its array, itself included

    def __str__(self) -> str:
        return self.text if self.values is None else f"{self.variable} in {self.text}"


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

    def set_of(self, values: Ranges) -> str:
        if len(values) == 1:
            return "..".join(map(self.value, values[0]))
        return f"{{{self.listed(values)}}}"

    def claim(self, declared: Ranges, facts: Iterable[Fact]) -> tuple[str, Ranges]:
        """The shortest way to say that the facts hold, given the declared domain. With it come
        the values that those words allow, whatever the domain."""
        left = narrowed(declared, facts)
        gone = intersection(declared, complement(left))
        if size(left) == 1:
            return f"{self.name} = {self.value(left[0][0])}", left
        if left and gone and not self.labels:
            lo, hi = left[0][0], left[-1][1]
            if left == clip(declared, lo, inf):
                return f"{self.name} >= {lo}", ((lo, inf),)
            if left == clip(declared, -inf, hi):
                return f"{self.name} <= {hi}", ((-inf, hi),)
        if size(gone) == 1:
            return f"{self.name} != {self.value(gone[0][0])}", complement(gone)
        if (len(gone), size(gone)) < (len(left), size(left)):
            return f"{self.name} not in {{{self.listed(gone)}}}", complement(gone)
        return f"{self.name} in {{{self.listed(left)}}}", left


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


def _equations(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _abridged(value: str) -> str:
    if len(value) <= LONGEST_VALUE:
        return value
    return f"{value[:LONGEST_VALUE].rpartition(',')[0]}, ...{value[-1]}"
