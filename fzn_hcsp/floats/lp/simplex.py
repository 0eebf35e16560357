"""HiGHS, on rows of doubles. No answer rests on what it says: `certificates` checks its duals."""

import math
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from math import inf
from operator import mul
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from fzn_hcsp.floats.propagation.rows import FloatRow

Vector = NDArray[np.float64]

OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e30,
    "simplex_dual_edge_weight_strategy": 1,  # Devex
}
SHORT_RUN = 1000  # pivots, during which no signal is heeded
MAX_PIVOTS_PER_LINE = 30  # a row or a column
LARGEST = 1e19  # HiGHS takes a bound beyond 1e20 for none, and refuses it on the wrong side


class SimplexStatus(Enum):
    OPTIMAL = 0
    INFEASIBLE = 1
    UNBOUNDED = 2
    UNKNOWN = 3


STATUSES = {
    highspy.HighsModelStatus.kOptimal: SimplexStatus.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: SimplexStatus.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: SimplexStatus.UNBOUNDED,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: SimplexStatus.UNBOUNDED,
}


class Simplex:
    """A row has no guard and no strictness here, and a positive dual uses its lower end."""

    def __init__(self, size: int, poll: Callable[[], None] = lambda: None) -> None:
        self.poll = poll
        self.highs: Any = highspy._core._Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.highs.setOptionValue("simplex_iteration_limit", SHORT_RUN)
        self.columns = np.arange(size, dtype=np.int32)
        self.lo, self.hi = np.zeros(size), np.zeros(size)
        self.highs.addVars(size, self.lo, self.hi)
        self.scales: list[float] = []  # what each row was multiplied by
        self.solves = self.pivots = 0

    def set_costs(self, costs: Vector) -> None:
        self.highs.changeColsCost(len(costs), self.columns, costs)

    def set_bounds(self, lo: Vector, hi: Vector) -> None:
        changed = self.columns[(lo != self.lo) | (hi != self.hi)]
        if len(changed):
            self.lo, self.hi = np.minimum(lo, LARGEST), np.maximum(hi, -LARGEST)
            self.highs.changeColsBounds(len(changed), changed, self.lo[changed], self.hi[changed])

    def add_rows(self, rows: Sequence[FloatRow]) -> None:
        starts, los, his = [], [], []
        columns: list[int] = []
        entries: list[float] = []
        for row in rows:
            scale = _scale_of(row)
            self.scales.append(scale)
            starts.append(len(columns))
            columns += row.columns
            entries += row.coefficients if scale == 1 else [a * scale for a in row.coefficients]
            los.append(min(row.lo * scale, LARGEST))
            his.append(max(row.hi * scale, -LARGEST))
        if rows:
            self.highs.addRows(len(rows), los, his, len(columns), starts, columns, entries)

    def keep_rows(self, count: int) -> None:
        """The first so many."""
        self.remove_rows(list(range(count, len(self.scales))))

    def remove_rows(self, rows: list[int]) -> None:
        """They ascend."""
        if rows:
            self.highs.deleteRows(len(rows), rows)
        for row in reversed(rows):
            del self.scales[row]

    def set_row_bounds(self, row: int, lo: float, hi: float) -> None:
        scale = self.scales[row]
        self.highs.changeRowBounds(row, min(lo * scale, LARGEST), max(hi * scale, -LARGEST))

    def solve(self) -> SimplexStatus:
        """From the last basis; if that ends in trouble, from none."""
        self.poll()
        self.solves += 1
        status = self._run()
        if status is SimplexStatus.UNKNOWN:
            self.highs.clearSolver()
            status = self._run()
        return status

    def _run(self) -> SimplexStatus:
        status = self._pivot()
        if status == highspy.HighsModelStatus.kIterationLimit:
            status = self._pivot_for_long()
        return STATUSES.get(status, SimplexStatus.UNKNOWN)

    def _pivot(self) -> Any:
        highs = self.highs
        if highs.run() == highspy.HighsStatus.kError and self.solves == 1:
            highs.setOptionValue("threads", 0)  # the user's program has made the one pool
            highs.run()
        status, count = highs.getInfoValue("simplex_iteration_count")
        self.pivots += max(count, 0) if status == highspy.HighsStatus.kOk else 0
        return highs.getModelStatus()

    def _pivot_for_long(self) -> Any:
        """A callback heeds signals and the poll. A series of short runs could go in circles."""
        highs, errors = self.highs, []

        def heed(kind: object, message: object, output: object, request: Any, data: object) -> None:
            try:
                self.poll()
            except BaseException as error:  # it must not unwind HiGHS
                errors.append(error)
            request.user_interrupt = bool(errors)

        lines, kind = len(self.scales) + len(self.columns), highspy.cb.kCallbackSimplexInterrupt
        highs.setOptionValue("simplex_iteration_limit", SHORT_RUN + MAX_PIVOTS_PER_LINE * lines)
        highs.setCallback(heed, None)
        highs.startCallback(kind)
        status = self._pivot()
        highs.stopCallback(kind)
        highs.setOptionValue("simplex_iteration_limit", SHORT_RUN)
        if errors:
            raise errors[0]
        return status

    def trial(self, column: int, lo: float, hi: float) -> float:
        """The least cost with other bounds on one column: inf if infeasible, -inf if unknown."""
        self.highs.changeColBounds(column, lo, hi)
        status = self.solve()
        cost = self.highs.getObjectiveValue() if status is SimplexStatus.OPTIMAL else -inf
        self.highs.changeColBounds(column, self.lo[column], self.hi[column])
        return inf if status is SimplexStatus.INFEASIBLE else cost

    def point(self) -> list[float]:
        """Within its bounds, and free of NaN."""
        values: list[float] = np.fmin(
            np.fmax(self.highs.getSolution().col_value, self.lo), self.hi
        ).tolist()
        return values if math.isfinite(sum(values)) else np.clip(0.0, self.lo, self.hi).tolist()

    def duals(self) -> list[float]:
        return self._unscaled(self.highs.getSolution().row_dual)

    def ray(self) -> list[float]:
        """All zero, if there is none."""
        _, exists, ray = self.highs.getDualRay()
        return self._unscaled(ray.tolist() if exists else [])

    def tableau_multipliers(self, columns: list[int]) -> Iterator[list[float]]:
        """For each of the columns that is basic: those that give its row of the tableau."""
        status, basic = self.highs.getBasicVariables()
        wanted = set(columns) if status == highspy.HighsStatus.kOk else set()
        for place, column in enumerate(basic.tolist()):
            if column in wanted:
                yield self._unscaled(self.highs.getBasisInverseRow(place)[1].tolist())

    def _unscaled(self, duals: list[float]) -> list[float]:
        if len(duals) != len(self.scales):
            return [0.0] * len(self.scales)
        return list(map(mul, duals, self.scales))


def _scale_of(row: FloatRow) -> float:
    """A power of two, for a row whose coefficients are all small, or that has a huge one."""
    largest = max(map(abs, row.coefficients), default=1.0)
    if 0.25 <= largest <= 1e7:
        return 1.0
    return math.ldexp(1.0, min(1000, (1 if largest < 1 else 20) - math.frexp(largest)[1]))
