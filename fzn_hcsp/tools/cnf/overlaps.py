"""SAT-OI2, SAT-OIm and the rings. Sets of cells are bit masks.

Each rule says: unless a value goes to one of some cells, it goes to none of some others. The
paper's clauses have one more literal, for a cell of the intersection, which would keep unit
propagation waiting for that cell. A permutation must place the value, so it is resolved away.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

from fzn_hcsp.tools.cnf.direct_encoding import Clause, Direct


class Overlap(NamedTuple):
    values: Iterable[int]
    escapes: int
    excluded: int


class Path(NamedTuple):
    """Alldifferents, each of which meets the one before."""

    members: int  # a bit mask
    last: int
    odd_cells: int
    even_cells: int
    values: frozenset[int]  # those that the odd members must each place in a cell of their own


NOTHING = Overlap((), 0, 0)  # a step of a search that gave no clause, but counts as work


class Layout:
    def __init__(self, direct: Direct) -> None:
        self.direct = direct
        self.masks = [_mask(group) for group in direct.groups]
        everything = direct.takers(list(range(len(direct.booleans))))
        self.takers = {value: _mask(cells) for value, cells in everything.items()}
        self.permutations: dict[int, frozenset[int]] = {}  # the values that a group must place
        owners: dict[int, list[int]] = {}
        for index, group in enumerate(direct.groups):
            values = frozenset(direct.takers(group))
            if len(values) == len(set(group)):
                self.permutations[index] = values
            for cell in group:
                owners.setdefault(cell, []).append(index)
        self.neighbours = [
            sorted({other for cell in group for other in owners[cell]} - {index})
            for index, group in enumerate(direct.groups)
        ]

    def pairs(self) -> Iterator[Overlap]:
        for index, values in self.permutations.items():
            for other in self.neighbours[index]:
                yield _overlap(values, self.masks[index], self.masks[other])

    def bundles(self) -> Iterator[Overlap]:
        """Three or more alldifferents with cells in common."""
        for index, values in self.permutations.items():
            own, others = self.masks[index], [self.masks[i] for i in self.neighbours[index]]
            commons = list(dict.fromkeys(own & mask for mask in others))
            seen = {0, *commons}
            for common in commons:  # grows into the closure under intersection
                around = [mask for mask in others if mask & common == common]
                excluded = reduce(or_, around) & ~own
                yield Overlap(values, own & ~common, excluded) if len(around) > 1 else NOTHING
                smaller = sorted({common & mask for mask in others} - seen)
                seen.update(smaller)
                commons += smaller

    def rings(self, halves: range) -> Iterator[Overlap]:
        """Rings of 2m alldifferents, for each m in `halves`: the short ones first."""
        starts = list(self.permutations)
        for half in halves:
            extensible = []
            for first in starts:
                if (yield from self._rings_from(first, 2 * half)):
                    extensible.append(first)
            if not (starts := extensible):
                return

    def _rings_from(self, first: int, length: int) -> Generator[Overlap, None, bool]:
        """Returns whether any path was long enough. The order within a ring does not matter."""
        paths = [Path(1 << first, first, self.masks[first], 0, self.permutations[first])]
        for position in range(2, length + 1):
            longer: dict[Path, None] = {}
            for path in paths:
                for extension in self._extensions(path, first, position % 2 == 1):
                    longer[extension] = None
                    yield NOTHING
            paths = list(longer)
        closed = (path for path in paths if first in self.neighbours[path.last])
        for path in dict.fromkeys(path._replace(last=first) for path in closed):
            yield _overlap(path.values, path.odd_cells, path.even_cells)
        return bool(paths)

    def _extensions(self, path: Path, first: int, is_odd: bool) -> Iterator[Path]:
        """The odd members must place a value in different cells, or the rule is unsound."""
        members, last, odd_cells, even_cells, values = path
        for index in self.neighbours[last]:
            grown, cells = members | 1 << index, self.masks[index]
            if grown == members:
                continue
            if not is_odd:
                yield Path(grown, index, odd_cells, even_cells | cells, values)
            elif index > first and index in self.permutations:
                common, shared = values & self.permutations[index], odd_cells & cells
                if kept := frozenset(v for v in common if not self.takers[v] & shared):
                    yield Path(grown, index, odd_cells | cells, even_cells, kept)


class OverlapRule:
    def __init__(self, layout: Layout, overlaps: Callable[[], Iterator[Overlap]]) -> None:
        self.layout = layout
        self.overlaps = overlaps

    def counts(self) -> Iterator[int]:
        takers = self.layout.takers
        for values, _, excluded in self.overlaps():
            yield sum((excluded & takers[value]).bit_count() for value in values)

    def clauses(self) -> Iterator[Clause]:
        for values, escapes, excluded in self.overlaps():
            for value in sorted(values):
                body = self._booleans(escapes, value)
                yield from ([*body, -head] for head in self._booleans(excluded, value))

    def _booleans(self, cells: int, value: int) -> list[int]:
        found = []
        cells &= self.layout.takers[value]
        while cells:
            found.append(self.layout.direct.booleans[(cells & -cells).bit_length() - 1][value])
            cells &= cells - 1
        return found


def _overlap(values: Iterable[int], placing: int, covering: int) -> Overlap:
    return Overlap(values, placing & ~covering, covering & ~placing)


def _mask(cells: Iterable[int]) -> int:
    return reduce(or_, (1 << cell for cell in cells), 0)
