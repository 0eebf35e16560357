"""SAT-Om: if m cells keep to m values, the other cells of their alldifferent take none of them.

The paper's clauses also name a value for each of the m cells, so unit propagation could use them
only once those are all fixed. Resolved with "a cell has a value" they give the clauses here.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb

from fzn_hcsp.tools.cnf.direct_encoding import Clause, Direct


class HallSets:
    def __init__(self, direct: Direct, sizes: range) -> None:
        self.direct = direct
        self.sizes = sizes

    def counts(self) -> Iterator[int]:
        for values, cells in self._value_sets():
            heads = sum(value in cell for cell in cells for value in values)
            yield heads * comb(len(cells) - 1, len(values))

    def clauses(self) -> Iterator[Clause]:
        for values, cells in self._value_sets():
            escapes = [[p for value, p in cell.items() if value not in values] for cell in cells]
            for chosen in combinations(range(len(cells)), len(values)):
                body = [p for index in chosen for p in escapes[index]]
                for index, cell in enumerate(cells):
                    if index not in chosen:
                        yield from ([*body, -cell[value]] for value in values if value in cell)

    def _value_sets(self) -> Iterator[tuple[tuple[int, ...], list[dict[int, int]]]]:
        """Each with the cells that meet it. Givens and their values are left to SAT-O1."""
        for group in self.direct.groups:
            cells = [self.direct.booleans[cell] for cell in group]
            given = {value for cell in cells if len(cell) == 1 for value in cell}
            cells = [cell for cell in cells if len(cell) > 1]
            free = sorted({value for cell in cells for value in cell} - given)
            for size in range(self.sizes.start, min(self.sizes.stop, len(cells))):
                for values in combinations(free, size):
                    yield values, [cell for cell in cells if not cell.keys().isdisjoint(values)]
