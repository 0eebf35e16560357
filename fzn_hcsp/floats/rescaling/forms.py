"""A float that integers determine, as a weighted sum of integers and of entries in tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from fzn_hcsp.floats.precision import LAST_DIGITS, meaning, meant

ZERO, ONE = Fraction(0), Fraction(1)


class Unscalable(Exception):
    """Integers do not determine the floats, or 60 bits cannot hold them closely enough."""


@dataclass(frozen=True, slots=True)
class Whole:
    """An integer variable. An open side is infinite."""

    operand: int
    lo: float = field(compare=False)
    hi: float = field(compare=False)


class TableEntry:
    """The entry of a table that an integer variable selects. The table has all its values."""

    def __init__(self, operand: int, table: dict[int, Fraction]) -> None:
        self.operand, self.table = operand, table
        self.lo, self.hi = as_float(min(table.values())), as_float(max(table.values()))


Part = Whole | TableEntry


@dataclass(slots=True)
class FloatForm:
    """The float is within `error` of `constant` plus the weighted parts."""

    weights: dict[Part, Fraction]
    constant: Fraction = ZERO
    error: float = 0.0
    cancelled: float = 0.0  # the magnitude of what has cancelled, but counts in a sum of doubles

    def bounds(self) -> tuple[float, float]:
        """Roughly: they are rounded to nearest."""
        lo = hi = as_float(self.constant)
        for part, weight in self.weights.items():
            ends = as_float(weight) * part.lo, as_float(weight) * part.hi
            lo, hi = lo + min(ends), hi + max(ends)
        return lo, hi

    def magnitude(self) -> float:
        """No partial sum exceeds it."""
        sizes = [abs(as_float(weight)) * size_of(part) for part, weight in self.weights.items()]
        return sum(sizes) + abs(as_float(self.constant)) + self.cancelled

    def finite_magnitude(self) -> float:
        """Without the unbounded integers."""
        bounded = {part: a for part, a in self.weights.items() if size_of(part) < inf}
        return FloatForm(bounded, self.constant, 0.0, self.cancelled).magnitude()


def size_of(part: Part) -> float:
    return max(-part.lo, part.hi)


def as_float(number: Fraction) -> float:
    try:
        nearest = number.numerator / number.denominator
    except OverflowError:
        raise Unscalable from None
    if nearest == 0 and number:
        raise Unscalable
    return nearest


def form_of_number(number: float) -> FloatForm:
    value, is_certain = meaning(number)
    return FloatForm({}, value, 0.0 if is_certain else LAST_DIGITS * abs(number), _lost_in(number))


def _lost_in(number: float) -> float:
    """What must have cancelled, for a number to be so far from the one that it means."""
    return abs(number - meant(number)) * 2**52


def weighted_sum(summands: Iterable[tuple[float, FloatForm]]) -> FloatForm:
    total = FloatForm({})
    for number, form in summands:
        factor, is_certain = meaning(number)
        if factor:
            add_to(total, factor, form)
            if lost := _lost_in(number):
                total.cancelled += lost * form.finite_magnitude()
            total.error += 0.0 if is_certain else LAST_DIGITS * abs(number) * form.magnitude()
    return total


def add_to(total: FloatForm, factor: Fraction, form: FloatForm) -> None:
    for part, weight in form.weights.items():
        earlier, added = total.weights.get(part, ZERO), factor * weight
        total.weights[part] = earlier + added if earlier else added
        if earlier and size_of(part) < inf:
            total.cancelled += _cancelled(earlier, added) * size_of(part)
        if not total.weights[part]:
            del total.weights[part]
    if form.constant:
        total.cancelled += _cancelled(total.constant, factor * form.constant)
        total.constant += factor * form.constant
    total.error += abs(as_float(factor)) * form.error
    total.cancelled += abs(as_float(factor)) * form.cancelled


def _cancelled(a: Fraction, b: Fraction) -> float:
    return 2 * as_float(min(abs(a), abs(b))) if a * b < 0 else 0.0


def scaled(factor: Fraction, form: FloatForm) -> FloatForm:
    total = FloatForm({})
    if factor:
        add_to(total, factor, form)
    return total


def difference(left: FloatForm, right: FloatForm) -> FloatForm:
    return weighted_sum([(1.0, left), (-1.0, right)])


def error_of_product(left: FloatForm, right: FloatForm) -> float:
    pairs = ((left, right), (right, left))
    error = sum(a.error * (b.magnitude() + b.error) for a, b in pairs if a.error)
    return error if error == error else inf
