"""A certificate in rationals, whose multipliers are corrected so that noise cancels exactly."""

from fractions import Fraction
from math import inf

from fzn_hcsp.floats.lp.certificates import Certificate
from fzn_hcsp.floats.lp.exact import Equation, corrected
from fzn_hcsp.floats.precision import rational
from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.intervals import down
from fzn_hcsp.floats.propagation.rows import LpRow

Used = list[tuple[LpRow, float]]
LARGE = 1000.0  # a bound beyond it is worth an exact zero


def exact_cause(
    certificate: Certificate, box: FloatBox, cost: int, limit: float, margin: float
) -> int | None:
    """The cause of the cost's being above `limit`, if this shows it. -1 stands for no cost."""
    used = certificate.used()
    by_column, one = _columns_of(used), len(used)  # that unknown multiplies the cost
    if cost >= 0:
        by_column.setdefault(cost >> 1, {})[one] = Fraction(1 if cost & 1 else -1)
    multipliers = dict(enumerate([*(Fraction(y) for _, y in used), Fraction(1)]))
    zeros = _to_be_zero(certificate, box, by_column)
    multipliers = corrected(multipliers, [by_column[column] for column in zeros])
    total = _sum_of_ends(used, multipliers, margin)
    if total is None or multipliers[one] <= 0:
        return None
    cause = certificate.cause_of_rows()
    is_strict = any(each.row.strictness for each, _ in used)  # then its margin covers rounding
    for column, equation in by_column.items():
        if reduced := -sum(a * multipliers[number] for number, a in equation.items()):
            bound = 2 * column + (reduced < 0)
            if (end := box.bound(bound)) == -inf:
                return None
            total += abs(reduced) * Fraction(end if is_strict else down(end))
            cause |= box.cause(bound)
    return cause if total > multipliers[one] * Fraction(limit) else None


def _columns_of(used: Used) -> dict[int, Equation]:
    by_column: dict[int, Equation] = {}
    for number, (each, _) in enumerate(used):
        columns, coefficients, _ = each.entries()
        decimals = 0 if each.row.is_derived else len(each.row.columns)
        for place, (column, a) in enumerate(zip(columns, coefficients, strict=True)):
            equation = by_column.setdefault(column, {})
            exact = rational(a) if place < decimals else Fraction(a)
            equation[number] = equation.get(number, 0) + exact
    return by_column


def _to_be_zero(
    certificate: Certificate, box: FloatBox, by_column: dict[int, Equation]
) -> list[int]:
    """The columns whose reduced cost is only noise, and would count. The worst come first."""
    ranked = []
    for column, equation in by_column.items():
        reduced, weight = certificate.noise_in(column)
        size = max(map(abs, box.interval(column)))
        is_open = box.bound(2 * column + (reduced < 0)) == -inf
        if is_open or (abs(reduced) <= 1e-9 * weight and size * max(weight, 1.0) > LARGE):
            ranked.append((size < inf, not is_open, len(equation), column))
    return [column for *_, column in sorted(ranked)]


def _sum_of_ends(used: Used, multipliers: dict[int, Fraction], margin: float) -> Fraction | None:
    total = Fraction(0)
    for number, (each, _) in enumerate(used):
        row, y = each.row, multipliers[number]
        end = row.lo if y > 0 else row.hi
        if y and abs(end) == inf:
            return None
        if y:
            shift = Fraction(each.entries()[2]) - Fraction(margin * row.strictness)
            total += y * (Fraction(end) + (shift if y < 0 else 0)) - abs(y) * Fraction(row.doubt())
    return total
