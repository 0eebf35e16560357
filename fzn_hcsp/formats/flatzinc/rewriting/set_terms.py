"""Sets as the reader holds them. A set variable is one Boolean for each possible element."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, count
from math import inf

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.flatzinc.rewriting.operands import FALSE, TRUE, VARIABLE_STEP, constant
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.value_sets import EVERYTHING, Ranges, intersection


class SetTerm:
    """A constant set, unless it has `booleans`. `ends` is lo, hi, lo, hi, ... ascending."""

    booleans: dict[int, int] | None = None  # by element

    def __init__(self, ends: list[int], line: int) -> None:
        self.line = line
        self._set_ends(ends)

    def _set_ends(self, ends: list[int]) -> None:
        self.los, self.his = ends[::2], ends[1::2]
        self.ends = ends
        self.ranges: Ranges = tuple(zip(self.los, self.his, strict=True))
        self.size = sum(self.his) - sum(self.los) + len(self.los)

    def confine(self, universe: Ranges) -> bool:
        """Makes it a subset of `universe`, and says whether it can be one."""
        return intersection(self.ranges, universe) == self.ranges

    def elements(self) -> Iterator[int]:
        """The possible ones, ascending."""
        if self.size > limits.MAX_ELEMENTS:
            limit = f"{limits.MAX_ELEMENTS:,} possible elements"
            raise InputError(self.line, f"a set is too large: the limit is {limit}")
        return chain(*(range(lo, hi + 1) for lo, hi in zip(self.los, self.his, strict=True)))

    def has(self, element: int) -> int:
        """The Boolean operand that says so."""
        if self.booleans is not None:
            return self.booleans.get(element, FALSE)
        return TRUE if self.spans(element, element) else FALSE

    def members(self) -> dict[int, int]:
        return {element: self.has(element) for element in self.elements()}

    def spans(self, lo: int, hi: int) -> bool:
        """Whether all of lo..hi is possible."""
        index = bisect_right(self.los, lo) - 1
        return index >= 0 and hi <= self.his[index]

    def named_members(self, name: str) -> dict[str, int]:
        return {f"{name}{{{element}}}": has for element, has in self.members().items()}

    def as_argument(self) -> list[int]:
        """The possible elements, as a builtin takes a set."""
        return [constant(end) for end in self.ends]


class SetVariable(SetTerm):
    """Its `ranges` shrink while the file is read. Then come `settle` and `encode`."""

    def __init__(self, name: str, universe: SetTerm | None, line: int) -> None:
        super().__init__([], line)
        self.name = name
        self.ranges = EVERYTHING if universe is None else universe.ranges

    def confine(self, universe: Ranges) -> bool:
        if universe != self.ranges:
            self.ranges = intersection(self.ranges, universe)
        return True

    def settle(self) -> int:
        """Returns the number of Booleans that it needs."""
        if self.ranges and self.ranges[-1][1] == inf:
            cause = f"'{self.name}' needs a finite type, as in `var set of 1..9`"
            raise InputError(self.line, cause)
        self._set_ends([int(end) for pair in self.ranges for end in pair])
        return self.size

    def encode(self, first: int) -> None:
        """Its Booleans are `size` consecutive variables, from the operand `first`."""
        self.booleans = dict(zip(self.elements(), count(first, VARIABLE_STEP)))


def elements_of(*sets: SetTerm) -> list[int]:
    """What is possible in any of them, ascending."""
    return sorted(set(chain.from_iterable(term.elements() for term in sets)))
