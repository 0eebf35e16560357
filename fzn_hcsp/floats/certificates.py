"""Turns the LP's duals into bounds that hold whatever the LP solver did.

For any multipliers y, `cost = y A x + (cost - y A) x`. The rows' ends bound the first part, and the
box bounds the second. That is computed in doubles with a bound on the error; or, where an error
would be multiplied by an infinite or huge bound, in rationals.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import inf

import numpy as np

from fzn_hcsp.floats.box import Box
from fzn_hcsp.floats.exact import Equation, corrected
from fzn_hcsp.floats.intervals import OUTWARDS, OVERLAP
from fzn_hcsp.floats.precision import rational
from fzn_hcsp.floats.rows import Row
from fzn_hcsp.floats.simplex import Vector

UNIT = 2.0**-52
LARGE = 1000.0  # a bound beyond it is worth an exact zero


@dataclass(slots=True)
class LpRow:
    """A row of one side or with no guard, as the LP has it.

    With a finite `big_m` it holds regardless: its upper end rises by that while its guard is false.
    With an infinite one, it is only used while its guard holds.
    """

    row: Row
    big_m: float = 0.0

    def entries(self) -> tuple[list[int], list[float], float]:
        """The columns, the coefficients, and what is added to the upper end."""
        row = self.row
        if not 0 < self.big_m < inf:
            return row.columns, row.coefficients, 0.0
        factor, shift = (-self.big_m, 0.0) if row.guard & 1 else (self.big_m, self.big_m)
        return [*row.columns, row.guard >> 1], [*row.coefficients, factor], shift


class Matrix:
    """Rows as arrays. The strict ones have the margin of proofs."""

    def __init__(self, rows: list[LpRow], margin: float) -> None:
        self.rows = rows
        numbers, columns, values, los, his, sizes = [], [], [], [], [], []
        for number, each in enumerate(rows):
            row, (own_columns, coefficients, shift) = each.row, each.entries()
            numbers += [number] * len(own_columns)
            columns += own_columns
            values += coefficients
            los.append(row.lo)
            his.append(row.hi - margin * row.strictness + shift)
            sizes.append(_doubt_about(row) + 4 * UNIT * shift)
        self.numbers, self.columns = np.array(numbers, np.intp), np.array(columns, np.intp)
        self.values, self.lo, self.hi = np.array(values), np.array(los), np.array(his)
        self.doubts = np.array(sizes)


def _doubt_about(row: Row) -> float:
    """By how much a compiler's rounding may have moved its ends."""
    if row.is_derived or row.is_integer:
        return 0.0
    ends = [abs(end) for end in (row.lo, row.hi) if abs(end) < inf]
    return OVERLAP * max([min(1.0, max(map(abs, row.coefficients), default=1.0)), *ends])


class Certificate:
    """The cost is at least `bound` in the box. With no cost, a positive bound refutes the box."""

    def __init__(self, parts: list[Matrix], duals: Vector, costs: Vector, box: Box) -> None:
        self.box, self.costs = box, costs
        self.used: list[tuple[LpRow, float]] = []
        size = len(costs)
        self.reduced, self.weights = costs.copy(), np.abs(costs)
        counts, total, spread, doubt, start = np.full(size, 3.0), 0.0, 0.0, 0.0, 0
        negligible = 1e-14 * float(np.abs(duals).max(initial=0.0))
        for part in parts:
            y = duals[start : start + len(part.rows)]
            start += len(part.rows)
            ends = np.where(y > 0, part.lo, part.hi)
            is_used = (np.abs(y) > negligible) & np.isfinite(ends)
            y, ends = np.where(is_used, y, 0.0), np.where(is_used, ends, 0.0)
            products = part.values * y[part.numbers]
            self.reduced -= np.bincount(part.columns, products, size)
            self.weights += np.bincount(part.columns, np.abs(products), size)
            counts += np.bincount(part.columns, products != 0, size)
            total, spread = total + float(y @ ends), spread + float(np.abs(y) @ np.abs(ends))
            doubt += float(np.abs(y) @ part.doubts)
            numbers = np.flatnonzero(is_used)
            self.used += zip(
                [part.rows[n] for n in numbers.tolist()], y[numbers].tolist(), strict=True
            )
        self.errors = UNIT * counts * self.weights
        self.terms = self._terms_in(np.frombuffer(box.packed()))
        spread += float(np.abs(self.terms).sum())
        rounding = UNIT * (len(self.used) + np.count_nonzero(self.terms) + 3) * spread
        self.bound = total + float(self.terms.sum()) - doubt - rounding
        if not self.bound < inf:
            self.bound = -inf

    def _terms_in(self, bounds: Vector) -> Vector:
        """The least that each column can add."""
        reduced, errors = self.reduced, self.errors + OUTWARDS * np.abs(self.reduced)
        least = np.full(len(reduced), inf)
        with np.errstate(invalid="ignore", over="ignore"):
            for factors in (reduced - errors, reduced + errors):
                ends = np.where(factors > 0, bounds[0::2], -bounds[1::2])
                least = np.minimum(least, np.where(factors == 0, 0.0, factors * ends))
        return least

    def cause(self, root: Vector, slack: float) -> int:
        """Of a bound that is lower by `slack`, which lets the root's bounds stand in for some."""
        with np.errstate(invalid="ignore"):
            losses = self.terms - self._terms_in(root)
        tightened = np.flatnonzero(losses > 0)
        order = tightened[np.argsort(losses[tightened], kind="stable")]
        needed = order[np.cumsum(losses[order]) >= slack / 2]
        cause, box = self._cause_of_rows(), self.box
        signs = zip(self.reduced[needed].tolist(), self.errors[needed].tolist(), strict=True)
        for column, (reduced, error) in zip(needed.tolist(), signs, strict=True):
            if abs(reduced) <= 2 * error:
                cause |= box.cause_of(column)
            else:
                cause |= box.cause(2 * column + (reduced < 0))
        return cause

    def _cause_of_rows(self) -> int:
        cause = 0
        for each, _ in self.used:
            cause |= self.box.cause(each.row.guard) if each.big_m == inf else each.row.cause
        return cause

    def exact_cause(self, limit: float, margin: float) -> int | None:
        """The cause of the cost's being above `limit`, if rationals can show that."""
        multipliers = {number: Fraction(y) for number, (_, y) in enumerate(self.used)}
        by_column = self._exact_columns()
        one = len(self.used)  # the unknown that multiplies the costs
        multipliers[one] = Fraction(1)
        for column in np.flatnonzero(self.costs).tolist():
            by_column.setdefault(column, {})[one] = -Fraction(self.costs[column])
        multipliers = corrected(multipliers, [by_column[c] for c in self._to_be_zero(by_column)])
        total = self._exact_rows(multipliers, margin)
        if total is None or multipliers[one] <= 0:
            return None
        cause = self._cause_of_rows()
        is_strict = any(each.row.strictness for each, _ in self.used)
        for column, equation in by_column.items():
            if reduced := -sum(a * multipliers[number] for number, a in equation.items()):
                bound = 2 * column + (reduced < 0)
                if (end := self.box.bound(bound)) == -inf:
                    return None
                total += abs(reduced) * Fraction(end if is_strict else end - OUTWARDS * abs(end))
                cause |= self.box.cause(bound)
        return cause if total > multipliers[one] * Fraction(limit) else None

    def _exact_columns(self) -> dict[int, Equation]:
        by_column: dict[int, Equation] = {}
        for number, (each, _) in enumerate(self.used):
            columns, coefficients, _ = each.entries()
            for place, (column, a) in enumerate(zip(columns, coefficients, strict=True)):
                is_decimal = not each.row.is_derived and place < len(each.row.columns)
                equation = by_column.setdefault(column, {})
                equation[number] = equation.get(number, 0) + (
                    rational(a) if is_decimal else Fraction(a)
                )
        return by_column

    def _to_be_zero(self, by_column: dict[int, Equation]) -> list[int]:
        """The columns whose reduced cost is only noise, and would count. The worst come first."""
        ranked = []
        for column, equation in by_column.items():
            reduced, weight = float(self.reduced[column]), float(self.weights[column])
            size = max(map(abs, self.box.interval(column)))
            is_open = self.box.bound(2 * column + (reduced < 0)) == -inf
            if is_open or (abs(reduced) <= 1e-9 * weight and size * max(weight, 1.0) > LARGE):
                ranked.append((size < inf, not is_open, len(equation), column))
        return [column for *_, column in sorted(ranked)]

    def _exact_rows(self, multipliers: dict[int, Fraction], margin: float) -> Fraction | None:
        total = Fraction(0)
        for number, (each, _) in enumerate(self.used):
            row, y = each.row, multipliers[number]
            end = row.lo if y > 0 else row.hi
            if y and abs(end) == inf:
                return None
            if y:
                shift = Fraction(each.entries()[2]) - Fraction(margin * row.strictness)
                total += y * (Fraction(end) + (shift if y < 0 else 0))
                total -= abs(y) * Fraction(_doubt_about(row))
        return total
