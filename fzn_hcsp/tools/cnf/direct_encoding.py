"""The direct encoding with SAT-O1: a Boolean for each value of each cell."""

from collections.abc import Iterator
from itertools import combinations, count, permutations

from fzn_hcsp.model.value_sets import members, size
from fzn_hcsp.tools.cnf.puzzle import Puzzle

Clause = list[int]


class Direct:
    def __init__(self, puzzle: Puzzle) -> None:
        numbers = count(1)
        self.groups = puzzle.groups
        self.booleans = [  # by cell and value
            {value: next(numbers) for value in members(domain)} for domain in puzzle.domains
        ]
        self.boolean_count = next(numbers) - 1

    def takers(self, group: list[int]) -> dict[int, list[int]]:
        """The cells that can take each value."""
        found: dict[int, list[int]] = {}
        for cell in group:
            for value in self.booleans[cell]:
                found.setdefault(value, []).append(cell)
        return found

    def one_value_each(self) -> Iterator[Clause]:
        for booleans in self.booleans:
            yield list(booleans.values())
            yield from ([-p, -q] for p, q in combinations(booleans.values(), 2))

    def o1(self) -> Iterator[Clause]:
        """As the paper prints it: a clause for each ordered pair of cells and each value."""
        for group in self.groups:
            for value, cells in self.takers(group).items():
                for x, y in permutations(cells, 2):
                    own = [-p if v == value else p for v, p in self.booleans[x].items()]
                    yield [*own, -self.booleans[y][value]]

    def count_o1(self) -> int:
        takers = (cells for group in self.groups for cells in self.takers(group).values())
        return sum(len(cells) * (len(cells) - 1) for cells in takers)


def count_one_value_each(puzzle: Puzzle) -> int:
    """It needs no `Direct`, which a wide domain would make too large to build."""
    sizes = (int(size(domain)) for domain in puzzle.domains)
    return sum(1 + values * (values - 1) // 2 for values in sizes)
