"""The bounds of a mixed model's columns, each with its cause, and their propagation.

`rows` has the words. Every bound that is computed is moved outwards by more than its rounding.
"""

from __future__ import annotations

from math import inf

import cython
from cython.cimports.fzn_hcsp.floats.doubles import ceil, fabs, floor
from cython.cimports.fzn_hcsp.native import f64, i8, i32, i64, vector

from fzn_hcsp.floats.propagation.intervals import OUTWARDS, OVERLAP
from fzn_hcsp.floats.propagation.rows import FloatRow, upper_sides

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Protocol

    class Narrowing(Protocol):
        """An atom."""

        def columns(self) -> list[int]: ...
        def propagate(self, box: FloatBox) -> None: ...


INF = cython.declare(f64, inf)
NOISE = cython.declare(f64, OUTWARDS)
LEAST_CONFLICT = cython.declare(f64, OVERLAP)
ROUNDING = cython.declare(f64, 2.0**-52)  # for each term of a sum
EXACT = cython.declare(f64, 2.0**53)  # integers up to it are doubles
LEAST_GAIN = cython.declare(f64, 1e-6)  # of the width: a smaller step is dropped
LEAST_GAIN_FOR_ATOMS = cython.declare(f64, 0.01)  # and a smaller one wakes only rows
SHORT_ROW = cython.declare(i32, 8)  # in a longer one, all deductions share one cause
ATOM_STEPS = cython.declare(i64, 10)  # what an atom costs, in rows


@cython.final
@cython.cclass
class FloatNetwork:
    """The rows as `sum of weight * signed column <= limit`, with positive weights; then atoms."""

    starts: vector[i32]
    bounds: vector[i32]  # the lower bounds of the signed columns
    weights: vector[f64]
    limits: vector[f64]
    guards: vector[i32]
    atoms: Sequence[Narrowing]
    watchers: vector[vector[i32]]  # by bound
    is_integer: vector[i8]  # by column
    integer_bounds: vector[i32]  # in the order of a cause's bits
    is_queued: vector[i8]

    def __init__(
        self,
        size: int,
        integers: list[int],
        rows: list[FloatRow],
        atoms: Sequence[Narrowing],
        margin: float,
    ) -> None:
        self.atoms = atoms
        self.watchers.resize(2 * size)
        self.is_integer.resize(size)
        for column in integers:
            self.is_integer[column] = True
            self.integer_bounds.push_back(2 * column)
            self.integer_bounds.push_back(2 * column + 1)
        self.starts.push_back(0)
        for row in rows:
            for side in upper_sides(row):
                self._add(side, margin)
        for number, atom in enumerate(atoms, self.limits.size()):
            for column in set(atom.columns()):
                self.watchers[2 * column].push_back(number)
                self.watchers[2 * column + 1].push_back(number)
        self.is_queued.resize(self.limits.size() + len(atoms))

    @cython.cfunc
    def _add(self, row: FloatRow, margin: f64) -> None:
        for column, coefficient in zip(row.columns, row.coefficients, strict=True):
            self.bounds.push_back(2 * column + (coefficient < 0))
            self.weights.push_back(abs(coefficient))
            self.watchers[self.bounds.back()].push_back(self.limits.size())
        if row.guard >= 0:
            self.watchers[row.guard].push_back(self.limits.size())
        self.starts.push_back(self.bounds.size())
        self.limits.push_back(row.hi - margin * row.strictness)
        self.guards.push_back(row.guard)


@cython.final
@cython.cclass
class FloatBox:
    network: FloatNetwork
    low: vector[f64]  # by bound
    causes: list[int]
    conflict: int | None  # its cause
    changed: vector[i32]  # the bounds, in order, and what each was before
    earlier: vector[f64]
    earlier_causes: list[int]
    queue: vector[i32]
    woken: i32  # the changes before it have woken their watchers

    def __init__(self, network: FloatNetwork, bounds: list[tuple[float, float]]) -> None:
        self.network, self.causes, self.earlier_causes = network, [0] * (2 * len(bounds)), []
        for lo, hi in bounds:
            self.low.push_back(lo)
            self.low.push_back(-hi)
            if lo > hi:
                self.conflict = 0

    def copy(self) -> FloatBox:
        """Without its past, but for the changes that are still to be propagated."""
        box: FloatBox = FloatBox.__new__(FloatBox)
        box.network, box.low, box.conflict = self.network, self.low, self.conflict
        box.causes, box.earlier_causes = list(self.causes), self.earlier_causes[self.woken :]
        for at in range(self.woken, self.changed.size()):
            box.changed.push_back(self.changed[at])
            box.earlier.push_back(self.earlier[at])
        return box

    def interval(self, column: i32) -> tuple[float, float]:
        return self.low[2 * column], -self.low[2 * column + 1]

    def bound(self, bound: i32) -> float:
        return self.low[bound]

    def packed(self) -> bytes:
        """All bounds, as doubles."""
        return cython.cast(cython.p_char, self.low.data())[: self.low.size() * cython.sizeof(f64)]

    def cause(self, bound: i32) -> int:
        return self.causes[bound]

    def cause_of(self, column: i32) -> int:
        return self.causes[2 * column] | self.causes[2 * column + 1]

    def refutation(self) -> int | None:
        """The cause of its being empty."""
        return self.conflict

    def holds(self, guard: i32) -> bool:
        return guard < 0 or self.low[guard] >= 1 - (guard & 1)

    def mark(self) -> int:
        return self.changed.size()

    def undo(self, mark: i32) -> None:
        """Back to a time at which it was at a fixpoint, and not empty."""
        while self.changed.size() > mark:
            self.low[self.changed.back()] = self.earlier.back()
            self.causes[self.changed.back()] = self.earlier_causes.pop()
            self.changed.pop_back()
            self.earlier.pop_back()
        self.woken, self.conflict = min(self.woken, mark), None

    def fail(self, cause: int) -> None:
        if self.conflict is None:
            self.conflict = cause

    def narrow(self, column: i32, lo: f64, hi: f64, cause: int) -> None:
        """Small steps are dropped."""
        self.raise_bound(2 * column, lo, cause)
        self.raise_bound(2 * column + 1, -hi, cause)

    def raise_bound(self, bound: i32, value: f64, cause: int) -> None:
        if self._is_worthwhile(bound, value):
            self._set(bound, value, cause)

    def impose(self, bound: i32, value: f64, cause: int) -> None:
        """However small the step is."""
        if value > self.low[bound]:
            self._set(bound, value, cause)

    def take_integers(self, values: list[int]) -> None:
        """The engine's bounds. Each that is as good as ours becomes its own cause."""
        network = self.network
        one: int = 1
        for bit in range(network.integer_bounds.size()):
            bound = network.integer_bounds[bit]
            whole: i64 = values[bit]
            value: f64 = min(cython.cast(f64, whole), EXACT)
            if value > self.low[bound] and value > -EXACT:
                self._set(bound, value, one << bit)

    def give_integers(self, values: list[int]) -> list[tuple[int, int, int]]:
        """The bit, value and cause of each bound that is better than the engine's."""
        network, news = self.network, []
        one: int = 1
        for bit in range(network.integer_bounds.size()):
            bound = network.integer_bounds[bit]
            whole: i64 = values[bit]
            if whole < self.low[bound] and fabs(self.low[bound]) < EXACT:
                news.append((bit, int(self.low[bound]), self.causes[bound]))
                self._note(bound, self.low[bound], one << bit)
        return news

    def has_integers_of(self, point: list[float], slack: f64) -> bool:
        for bound in self.network.integer_bounds:
            value: f64 = point[bound >> 1]
            if (-value if bound & 1 else value) < self.low[bound] - slack:
                return False
        return True

    def step_towards(self, point: list[float]) -> tuple[int, int] | None:
        """The bit and value of a bound that takes an integer nearer to the point's, rounded."""
        for bit in range(self.network.integer_bounds.size()):
            bound = self.network.integer_bounds[bit]
            value: f64 = point[bound >> 1]
            value = ceil(value - 0.5)
            value = -value if bound & 1 else value
            if self.low[bound] < value <= -self.low[bound ^ 1] and fabs(value) < EXACT:
                return bit, int(value)
        return None

    def propagate(self, wakes_all: bool = False) -> bool:
        """False if it is empty. It may stop short of a fixpoint, since bounds can creep."""
        network = self.network
        rows: i32 = network.limits.size()
        steps: i64 = 2000 + 20 * (rows + ATOM_STEPS * len(network.atoms))
        head: i32 = 0
        try:
            for number in range(network.is_queued.size() if wakes_all else 0):
                self._enqueue(number)
            self._wake()
            while head < self.queue.size() and steps > 0 and self.conflict is None:
                number = self.queue[head]
                network.is_queued[number] = False
                head += 1
                if number < rows:
                    self._propagate_row(number)
                else:
                    network.atoms[number - rows].propagate(self)
                steps -= 1 if number < rows else ATOM_STEPS
                self._wake()
        finally:
            for place in range(head, self.queue.size()):
                network.is_queued[self.queue[place]] = False
            self.queue.clear()
        return self.conflict is None

    @cython.cfunc
    def _enqueue(self, number: i32) -> cython.void:
        if not self.network.is_queued[number]:
            self.network.is_queued[number] = True
            self.queue.push_back(number)

    @cython.cfunc
    def _wake(self) -> cython.void:
        rows: i32 = self.network.limits.size()
        while self.woken < self.changed.size():
            bound = self.changed[self.woken]
            before: f64 = self.earlier[self.woken]
            self.woken += 1
            is_large: bool = self._is_gain(bound, before, self.low[bound], LEAST_GAIN_FOR_ATOMS)
            for number in self.network.watchers[bound]:
                if number < rows or is_large:
                    self._enqueue(number)

    @cython.cfunc
    def _is_gain(self, bound: i32, before: f64, value: f64, share: f64) -> bool:
        if not value > before:
            return False
        if before == -INF or self.network.is_integer[bound >> 1] or before <= 0 < value:
            return True
        width: f64 = -self.low[bound ^ 1] - before
        size: f64 = max(fabs(before), fabs(value))
        return value - before > max(share * min(width, size), NOISE * size)

    @cython.cfunc
    def _is_worthwhile(self, bound: i32, value: f64) -> bool:
        if value > -self.low[bound ^ 1] or value == INF:
            return True
        return self._is_gain(bound, self.low[bound], value, LEAST_GAIN)

    @cython.cfunc
    def _set(self, bound: i32, value: f64, cause: int) -> None:
        """Bounds that cross by no more than a compiler's rounding are made to meet."""
        if value == INF:  # no double is large enough
            self.fail(cause)
            return
        overlap: f64 = LEAST_CONFLICT * max(1.0, fabs(value))
        if self.network.is_integer[bound >> 1]:
            value, overlap = ceil(value - overlap) if overlap < 0.5 else floor(value), 0
        if value - overlap > -self.low[bound ^ 1]:
            self.fail(cause | self.causes[bound ^ 1])
        elif self.conflict is None and min(value, -self.low[bound ^ 1]) > self.low[bound]:
            self._note(bound, min(value, -self.low[bound ^ 1]), cause)

    @cython.cfunc
    def _note(self, bound: i32, value: f64, cause: int) -> None:
        self.changed.push_back(bound)
        self.earlier.push_back(self.low[bound])
        self.earlier_causes.append(self.causes[bound])
        self.low[bound], self.causes[bound] = value, cause

    @cython.cfunc
    def _propagate_row(self, row: i32) -> None:
        network = self.network
        guard, first, end = network.guards[row], network.starts[row], network.starts[row + 1]
        if guard >= 0 and self.low[guard ^ 1] >= guard & 1:
            return
        slack: f64 = network.limits[row]
        size: f64 = fabs(slack)
        unbounded: i32 = -1
        for place in range(first, end):
            term: f64 = network.weights[place] * self.low[network.bounds[place]]
            if fabs(term) < INF:
                slack, size = slack - term, size + fabs(term)
            elif unbounded >= 0 or term > 0:
                return
            else:
                unbounded = place
        slack += (NOISE + ROUNDING * (end - first)) * size
        is_active: bool = guard < 0 or self.low[guard] >= 1 - (guard & 1)
        if unbounded < 0 and slack < -LEAST_CONFLICT * max(1.0, fabs(network.limits[row])):
            if guard < 0:
                self.fail(self._cause_of_row(row, -1))
            else:
                self._set(guard ^ 1, guard & 1, self._cause_of_row(row, -1))
        elif is_active and unbounded >= 0:
            self._deduce(row, unbounded, unbounded + 1, slack)
        elif is_active:
            self._deduce(row, first, end, max(slack, 0.0))

    @cython.cfunc
    def _deduce(self, row: i32, first: i32, end: i32, slack: f64) -> None:
        network = self.network
        is_short: bool = network.starts[row + 1] - network.starts[row] <= SHORT_ROW
        cause: int | None = None
        for place in range(first, end):
            bound = network.bounds[place]
            most: f64 = slack / network.weights[place]
            least: f64 = self.low[bound] if network.weights[place] * self.low[bound] > -INF else 0.0
            most = max(most + ROUNDING * fabs(most) + least, -1e308)
            if self._is_worthwhile(bound ^ 1, -most):
                if cause is None or is_short:
                    cause = self._cause_of_row(row, place if is_short else -1)
                    if network.guards[row] >= 0:
                        cause |= self.causes[network.guards[row]]
                self._set(bound ^ 1, -most, cause)

    @cython.cfunc
    def _cause_of_row(self, row: i32, but: i32) -> int:
        cause: int = 0
        for place in range(self.network.starts[row], self.network.starts[row + 1]):
            if place != but:
                cause |= self.causes[self.network.bounds[place]]
        return cause
