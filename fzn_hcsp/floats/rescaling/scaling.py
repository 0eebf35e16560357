"""Writes forms into an integer model: exactly if the scale allows, and otherwise rounded."""

from collections.abc import Callable
from fractions import Fraction
from math import floor, gcd, inf, lcm
from operator import mul

from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.floats.rescaling.forms import (
    ONE,
    FloatForm,
    Part,
    TableEntry,
    Unscalable,
    Whole,
    scaled,
    size_of,
)
from fzn_hcsp.model.builder import FALSE, LARGEST, TRUE, constant_in, operand_of

MAX_EXACT = 2**50  # of a scaled weight or sum, which a double then still holds
MAX_FINE = 2**44  # of a rounded variable, which leaves room to multiply it
MAX_PLAIN_SCALE = 10**9  # of an objective: a larger one is no better than the gap asks
NOISE = 1e-12  # absolute: what is left of a constant that should have cancelled


class Scaler:
    def __init__(self, writer: IntegerWriter, tolerance: float) -> None:
        self.writer, self.tolerance = writer, tolerance
        self.lookups: dict[tuple[int, tuple[int, ...]], int] = {}
        self.recipes: dict[int, tuple[Callable[..., int], list[int]]] = {}  # of the new variables
        self.sums: dict[tuple[tuple[int, ...], tuple[int, ...], int], int] = {}

    def form_of(self, operand: int, unit: Fraction = ONE, error: float = 0.0) -> FloatForm:
        lo, hi = self.writer.bounds(operand)
        if lo >= hi:
            return FloatForm({}, unit * int(lo), error)
        return FloatForm({Whole(operand, lo, hi): unit}, error=error)

    # Comparisons with zero

    def compare(self, form: FloatForm, comparison: str, control: int) -> None:
        """Rounding widens `=` and `<=`, and so narrows their opposites."""
        if control == TRUE and comparison == "le" and _is_surely_at_most_zero(form):
            return
        scale, error = _scale_for([form], self.tolerance / 4000, MAX_EXACT)
        if not error and exact_scale([form], MAX_EXACT):
            factors, operands, offset = self._summands(form, scale)
            name = "lin_le" if comparison == "lt" else f"lin_{comparison}"
            self.writer.linear(name, factors, operands, -offset - (comparison == "lt"), control)
            return
        error = 2 * error + NOISE + 1e-15 * form.magnitude()
        if not error <= self.tolerance / 25:
            raise Unscalable
        self._compare_roughly(form, comparison, control, scale, floor(error * scale))

    def _compare_roughly(
        self, form: FloatForm, comparison: str, control: int, scale: int, slack: int
    ) -> None:
        writer = self.writer
        factors, operands, offset = self._summands(form, scale)
        if comparison in ("le", "lt"):
            limit = slack if comparison == "le" else -slack - 1
            writer.linear("lin_le", factors, operands, limit - offset, control)
            return
        sides = [writer.new_boolean(), writer.new_boolean()]  # too low, and too high
        writer.linear("lin_le", factors, operands, -slack - 1 - offset, sides[0])
        writer.linear("lin_le", [-a for a in factors], operands, offset - slack - 1, sides[1])
        writer.clause(sides, [], control if comparison == "ne" else writer.negation(control))

    def require_any(self, sides: list[list[FloatForm]], control: int) -> None:
        """`control` is true just if, in one of the lists, every form is at most zero."""
        inside = []
        for forms in sides:
            holds = [self.writer.new_boolean() for _ in forms]
            for side, boolean in zip(forms, holds, strict=True):
                self.compare(side, "le", boolean)
            inside.append(self.writer.all_of(holds))
        self.writer.clause(inside, [], control)

    # Variables

    def variable_for(self, form: FloatForm) -> tuple[int, Fraction, float]:
        """An operand, the float that one of its units stands for, and the error."""
        if len(form.weights) == 1 and not form.constant:
            ((part, weight),) = form.weights.items()
            if isinstance(part, Whole):
                return part.operand, weight, form.error
        (operand,), unit, error = self.variables_for([form])
        return operand, unit, error

    def variables_for(self, forms: list[FloatForm]) -> tuple[list[int], Fraction, float]:
        """As `variable_for`, with a common unit."""
        magnitude = max(form.magnitude() for form in forms)
        allowed = max(self.tolerance * 1e-6, 10 * magnitude / MAX_FINE)
        scale, error = _scale_for(forms, allowed, MAX_EXACT)
        return [self._variable(form, scale) for form in forms], Fraction(1, scale), error

    def objective_for(self, form: FloatForm, gap: float) -> tuple[int, Fraction, float]:
        """Two solutions that it ranks wrongly differ by less than the gap."""
        lo, hi = form.bounds()
        allowed = gap * max(1.0, lo, -hi) / 2
        varying = FloatForm(form.weights, error=form.error)
        scale, error = _scale_for([varying], allowed / 2, MAX_PLAIN_SCALE)
        if not error <= allowed:
            raise Unscalable
        return self._variable(varying, scale), Fraction(1, scale), error

    def _variable(self, form: FloatForm, scale: int) -> int:
        factors, operands, offset = self._summands(form, scale)
        if factors == [1] and not offset:
            return operands[0]
        lo: float = offset
        hi: float = offset
        for factor, operand in zip(factors, operands, strict=True):
            ends = [factor * end for end in self.writer.bounds(operand)]
            lo, hi = lo + min(ends), hi + max(ends)
        check_range(lo, hi)
        if not factors:
            return operand_of(offset)
        key = (tuple(factors), tuple(operands), offset)
        if key not in self.sums:
            total = self.sums[key] = self.writer.new_variable(lo, hi)
            self.writer.linear("lin_eq", [*factors, -1], [*operands, total], -offset)
            self.recipes[total] = lambda *values: offset + sum(map(mul, factors, values)), operands
        return self.sums[key]

    def _summands(self, form: FloatForm, scale: int) -> tuple[list[int], list[int], int]:
        factors, operands = [], []
        for part, weight in scaled(Fraction(scale), form).weights.items():
            factor, operand = self._summand(part, weight)
            if factor:
                factors.append(factor)
                operands.append(operand)
        offset = round(form.constant * scale)
        check_range(offset, *factors)
        return factors, operands, offset

    def _summand(self, part: Part, weight: Fraction) -> tuple[int, int]:
        if isinstance(part, Whole):
            return round(weight), part.operand
        table = {index: round(weight * value) for index, value in part.table.items()}
        factor = gcd(*table.values()) * (1 if weight > 0 else -1)
        if not factor:
            return 0, FALSE
        return factor, self._lookup(part.operand, {i: v // factor for i, v in table.items()})

    def _lookup(self, index: int, table: dict[int, int]) -> int:
        first, lo, hi = min(table), min(table.values()), max(table.values())
        check_range(lo, hi)
        items = tuple(table.get(place, lo) for place in range(first, max(table) + 1))
        if (index, (first, *items)) not in self.lookups:
            result = self.lookups[index, (first, *items)] = self.writer.new_variable(lo, hi)
            place = self.writer.shifted(index, 1 - first)
            self.writer.add("element", [[place], [operand_of(item) for item in items], [result]])
            self.recipes[result] = lambda value: table.get(value, lo), [index]
        return self.lookups[index, (first, *items)]

    def entry(self, index: int, table: dict[int, Fraction], error: float) -> FloatForm:
        """The index may take only the table's keys."""
        self.writer.confine(index, table)
        values = set(table.values())
        if len(values) <= 1 or constant_in(index) is not None:
            return FloatForm({}, min(values, default=Fraction(0)), error)
        return FloatForm({TableEntry(index, table): ONE}, error=error)


def check_range(*ends: float) -> None:
    """An open end is the integer solver's business."""
    if any(LARGEST <= abs(end) < inf for end in ends):
        raise Unscalable


def _is_surely_at_most_zero(form: FloatForm) -> bool:
    """Or within rounding of it, as with the bounds that a compiler derives."""
    hi = form.bounds()[1]
    if hi == inf:
        return False
    return hi + form.error <= (4 * form.error if form.error else -1e-14 * form.magnitude())


def _scale_for(forms: list[FloatForm], allowed: float, max_exact: int) -> tuple[int, float]:
    """A scale, and the forms' error at it. Rounding adds no more than `allowed`."""
    inherited = max(form.error for form in forms)
    exact = exact_scale(forms, max_exact)
    if exact is not None and (not inherited or exact * allowed < 1):
        return exact, inherited
    for scale in (10**digits for digits in range(19)):
        error = max(_rounding_error(form, scale) for form in forms)
        if error <= allowed:
            return scale, inherited + error
    raise Unscalable


def exact_scale(forms: list[FloatForm], most: int) -> int | None:
    scale = 1
    for form in forms:
        scale = lcm(scale, form.constant.denominator)
        for part, weight in form.weights.items():
            for value in part.table.values() if isinstance(part, TableEntry) else (ONE,):
                scale = lcm(scale, (weight * value).denominator)
                if scale > most:
                    return None
    size = max([1.0, *(form.finite_magnitude() for form in forms)])
    return scale if scale <= most and scale * size <= MAX_EXACT else None


def _rounding_error(form: FloatForm, scale: int) -> float:
    error = _distance_to_whole(form.constant * scale)
    for part, weight in form.weights.items():
        if isinstance(part, TableEntry):
            error += 0.5
        elif distance := _distance_to_whole(weight * scale):
            error += distance * size_of(part)
    return error / scale


def _distance_to_whole(number: Fraction) -> float:
    return 0.0 if number.denominator == 1 else max(float(abs(number - round(number))), 1e-300)
