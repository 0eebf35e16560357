"""Chooses the integer decisions of a mixed model from the LP's point."""

from math import floor, inf

from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.search.context import MixedContext

Point = list[float]

RELIABLE = 2  # observations of each branch, after which it is not tried out
MAX_TRIALS = 6  # columns for one decision


class BranchCosts:
    """By bound: how much the cost has risen for each unit that a branch moved it."""

    def __init__(self, context: MixedContext) -> None:
        self.context = context
        self.totals: dict[int, float] = {}
        self.counts: dict[int, int] = {}
        self.trials = 0

    def note(self, bound: int, distance: float, rise: float) -> None:
        if 0 <= rise < inf and distance > 1e-6:
            self.totals[bound] = self.totals.get(bound, 0.0) + rise / distance
            self.counts[bound] = self.counts.get(bound, 0) + 1

    def choose(
        self, columns: list[int], point: Point, cost: float, box: FloatBox, may_try: bool
    ) -> tuple[int, float, float]:
        """A column, and what its branches down and up may add to the cost."""
        mean = sum(self.totals.values()) / sum(self.counts.values()) if self.counts else 1.0
        least = 1e-7 * max(1.0, abs(cost))

        def score(rises: tuple[int, float, float]) -> float:
            share = point[rises[0]] % 1
            tie = least * (1 + min(share, 1 - share))
            return max(rises[1], tie) * max(rises[2], tie)

        ranked = sorted((self._estimate(c, point, mean) for c in columns), key=score, reverse=True)
        doubtful = [at for at, rises in enumerate(ranked) if not self._is_reliable(rises[0])]
        for at in doubtful[: MAX_TRIALS if may_try and len(ranked) > 1 else 0]:
            ranked[at] = self._trial(ranked[at][0], point, cost, box)
            if inf in ranked[at]:
                return ranked[at]
        return max(ranked, key=score)

    def _is_reliable(self, column: int) -> bool:
        return min(self.counts.get(2 * column + side, 0) for side in (0, 1)) >= RELIABLE

    def _estimate(self, column: int, point: Point, mean: float) -> tuple[int, float, float]:
        rates = [
            self.totals[bound] / self.counts[bound] if bound in self.counts else mean
            for bound in (2 * column + 1, 2 * column)
        ]
        down, up = distances(point[column])
        return column, rates[0] * down, rates[1] * up

    def _trial(
        self, column: int, point: Point, cost: float, box: FloatBox
    ) -> tuple[int, float, float]:
        if point[column] % 1 == 0:
            return self._estimate(column, point, 0.0)
        context, (lo, hi), below = self.context, box.interval(column), floor(point[column])
        self.trials += 2
        rises = []
        for side, ends in enumerate(((lo, below), (below + 1, hi))):
            reached = context.relaxation.trial(box, column, *ends)
            self.note(
                2 * column + 1 - side, distances(point[column])[side], max(reached - cost, 0.0)
            )
            rises.append(inf if reached > context.incumbent.cutoff else max(reached - cost, 0.0))
        return column, rises[0], rises[1]


def distances(value: float) -> tuple[float, float]:
    """Down and up to whole values. For the guard of a violated row, a half each."""
    share = value % 1 or 0.5
    return share, 1 - share
