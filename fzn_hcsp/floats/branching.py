"""Chooses the integer decisions of a mixed model from the LP's point."""

from math import ceil, floor, inf

from fzn_hcsp.floats.box import Box
from fzn_hcsp.floats.context import Context
from fzn_hcsp.floats.rows import ALWAYS, Row

Point = list[float]

INTEGRALITY = 1e-9
SLACK = 1e-8  # relative, by which a rounded point may miss a row
RELIABLE = 2  # observations of each branch, after which it is not tried out
MAX_TRIALS = 6  # columns for one decision


class Rounding:
    """Moves a point's integers to whole values, where that violates no row."""

    def __init__(self, context: Context) -> None:
        self.integers, self.margin = context.integers, context.margins.fine / 2
        self.uses: dict[int, list[tuple[Row, float]]] = {column: [] for column in self.integers}
        self.guarded: dict[int, list[Row]] = {}
        for row in context.system.rows:
            if row.guard != ALWAYS:
                self.guarded.setdefault(row.guard, []).append(row)
            for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                if column in self.uses:
                    self.uses[column].append((row, coefficient))
        self.anchored = {c for atom in context.system.nonlinear for c in atom.columns()}

    def unsettled(self, point: Point, box: Box, switched: set[int]) -> list[int]:
        """Rounds in place. What is left is fractional, or the guard of a violated row."""
        left = [c for c in self.integers if INTEGRALITY < point[c] % 1 < 1 - INTEGRALITY]
        for guard in switched:
            if point[guard >> 1] == 1 - (guard & 1) and not box.holds(guard):
                if not self.is_true(guard, point):
                    left.append(guard >> 1)
        for _ in range(2):
            left = [column for column in left if not self._settles(column, point, box)]
        return left

    def is_true(self, guard: int, point: Point) -> bool:
        """Whether the rows that it guards hold."""
        return all(self._fits(row, row.activity(point)) for row in self.guarded.get(guard, ()))

    def _fits(self, row: Row, activity: float) -> bool:
        slack = SLACK * max(1.0, abs(activity))
        if row.strictness:
            return activity <= row.hi - self.margin * row.strictness
        return row.lo - slack <= activity <= row.hi + slack

    def _settles(self, column: int, point: Point, box: Box) -> bool:
        before = point[column]
        lo, hi = box.interval(column)
        values = (1 - before,) if before % 1 == 0 else (ceil(before), floor(before))
        for value in () if column in self.anchored else values:
            point[column] = float(value)
            if lo <= value <= hi and self._allows(column, point):
                return True
        point[column] = before
        return False

    def _allows(self, column: int, point: Point) -> bool:
        if not self.is_true(2 * column + (point[column] == 0), point):
            return False
        for row, _ in self.uses[column]:
            is_active = (
                row.guard == ALWAYS or abs(point[row.guard >> 1] + (row.guard & 1) - 1) < 1e-6
            )
            if is_active and not self._fits(row, row.activity(point)):
                return False
        return True


class PseudoCosts:
    """By bound: how much the cost has risen for each unit that a branch moved it."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.totals: dict[int, float] = {}
        self.counts: dict[int, int] = {}
        self.trials = 0

    def note(self, bound: int, distance: float, rise: float) -> None:
        if 0 <= rise < inf and distance > 1e-6:
            self.totals[bound] = self.totals.get(bound, 0.0) + rise / distance
            self.counts[bound] = self.counts.get(bound, 0) + 1

    def choose(
        self, columns: list[int], point: Point, cost: float, box: Box, may_try: bool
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

    def _trial(self, column: int, point: Point, cost: float, box: Box) -> tuple[int, float, float]:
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
