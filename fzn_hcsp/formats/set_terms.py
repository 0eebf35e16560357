"""Sets as the reader holds them. A set variable is one Boolean for each possible element."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, count

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.operands import FALSE, TRUE, VARIABLE_STEP, constant
from fzn_hcsp.model.errors import InputError


class SetTerm:
    """A constant set, or a variable subset of one. `ends` is lo, hi, lo, hi, ... ascending."""

    def __init__(self, ends: list[int], line: int) -> None:
        self.los, self.his = ends[::2], ends[1::2]
        self.ends = ends
        self.line = line
        self.size = sum(self.his) - sum(self.los) + len(self.los)
        self.booleans: dict[int, int] | None = None  # of a variable, by element

    def variable_subset(self, first: int) -> "SetTerm":
        """Its Booleans are `size` consecutive variables, from the operand `first`."""
        subset = SetTerm(self.ends, self.line)
        subset.booleans = dict(zip(self.elements(), count(first, VARIABLE_STEP)))
        return subset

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

    def operands_outside(self, universe: "SetTerm") -> list[int]:
        """The operands that must be false for this to be a subset of a constant."""
        if self.booleans is not None:
            return [has for element, has in self.booleans.items() if universe.has(element) == FALSE]
        return [] if all(map(universe.spans, self.los, self.his)) else [TRUE]

    def as_argument(self) -> list[int]:
        """The possible elements, as a builtin takes a set."""
        return [constant(end) for end in self.ends]


def elements_of(*sets: SetTerm) -> list[int]:
    """What is possible in any of them, ascending."""
    return sorted(set(chain.from_iterable(term.elements() for term in sets)))
