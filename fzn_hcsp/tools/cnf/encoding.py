"""Chooses the rules of an encoding, and counts its clauses before any is made."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from sys import maxsize

from fzn_hcsp.model.errors import InputError
from fzn_hcsp.tools.cnf.direct_encoding import Clause, Direct, count_one_value_each
from fzn_hcsp.tools.cnf.hall_sets import HallSets
from fzn_hcsp.tools.cnf.overlaps import Layout, OverlapRule
from fzn_hcsp.tools.cnf.puzzle import Puzzle


class Encoding:
    """Raises InputError for more than `limit` clauses. `rules` are the words of `--rules`."""

    def __init__(self, puzzle: Puzzle, rules: list[str], limit: int) -> None:
        self.limit = limit
        self.counts: dict[str, int] = {}
        self._count("domains", [count_one_value_each(puzzle)])
        self.direct = Direct(puzzle)
        self._count("o1", [self.direct.count_o1()])
        self.rules = {name: self._rule(name) for name in rules}
        for name, rule in self.rules.items():
            self._count(name, rule.counts())

    def clauses(self) -> Iterator[Clause]:
        yield from self.direct.one_value_each()
        yield from self.direct.o1()
        for rule in self.rules.values():
            yield from rule.clauses()

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.direct)

    def _rule(self, name: str) -> HallSets | OverlapRule:
        if name in ("oi2", "oim"):
            layout = self._layout
            return OverlapRule(layout, layout.pairs if name == "oi2" else layout.bundles)
        if name == "rings" or name.startswith("si"):
            half = 0 if name == "rings" else int(name[2:]) // 2
            return OverlapRule(self._layout, partial(self._layout.rings, _sizes(half)))
        return HallSets(self.direct, _sizes(0 if name == "om" else int(name[1:])))

    def _count(self, name: str, counts: Iterable[int]) -> None:
        """Stops at the limit, since a full count can take exponential time."""
        before, total = sum(self.counts.values()), 0
        for cases, count in enumerate(counts):
            total += count
            if before + total > self.limit:
                self._refuse(f"with '{name}' it has at least {before + total:,} clauses")
            if cases > self.limit:
                self._refuse(f"'{name}' has at least {cases:,} cases to count")
        self.counts[name] = total

    def _refuse(self, reason: str) -> None:
        advice = "raise --max-clauses" + (", or choose fewer --rules" * ("o1" in self.counts))
        raise InputError(
            0, f"the encoding is too large: {reason}, and the limit is {self.limit:,}; {advice}"
        )


def _sizes(only: int) -> range:
    """All of them for 0."""
    return range(only, only + 1) if only else range(2, maxsize)
