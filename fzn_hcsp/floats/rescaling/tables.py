"""Tabulates a function whose arguments depend on one integer with few values."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import inf, prod
from operator import mul

from fzn_hcsp.floats.definitions import apply, is_exact
from fzn_hcsp.floats.precision import LAST_DIGITS
from fzn_hcsp.floats.rescaling.forms import (
    FloatForm,
    TableEntry,
    Unscalable,
    as_float,
    difference,
    scaled,
)
from fzn_hcsp.floats.rescaling.scaling import Scaler, check_range
from fzn_hcsp.model.builder import TRUE, operand_of

Value = tuple[Fraction, float]  # with its error

MAX_TABLE = 20_000  # entries
MAX_TABULATED = 60_000  # in all
MAX_SOURCE_VALUES = 2500  # together
MAX_COMBINATIONS = 100_000  # that are tried to find the values of a sum or a product


class Tabulator:
    def __init__(self, scaler: Scaler) -> None:
        self.scaler, self.writer = scaler, scaler.writer
        self.spare_entries = MAX_TABULATED

    def function(self, name: str, forms: list[FloatForm]) -> FloatForm:
        """The values at which it is undefined are ruled out."""
        index, forms = self._on_one_integer(forms)
        values = self._values_of(index)
        self.spare_entries -= len(values)
        if self.spare_entries < 0:
            raise Unscalable
        parts = [part for form in forms for part in form.weights if isinstance(part, TableEntry)]
        table, error = {}, 0.0
        for value in values:
            if all(value in part.table for part in parts):
                entry = _entry_of(name, [_value_at(form, value) for form in forms], forms)
                if entry is not None:
                    table[value], error = entry[0], max(error, entry[1])
        return self.scaler.entry(index, table, error)

    def _on_one_integer(self, forms: list[FloatForm]) -> tuple[int, list[FloatForm]]:
        """The same forms, in terms of one operand whose values are dense."""
        operands = {part.operand for form in forms for part in form.weights}
        index = max(operands, default=operand_of(0))
        if len(operands) <= 1 and index not in self.scaler.recipes:
            return index, forms
        if sum(bool(form.weights) for form in forms) > 1:
            raise Unscalable
        varying = next(form for form in forms if form.weights)
        whole, unit, error = self.scaler.variable_for(
            FloatForm(varying.weights, error=varying.error)
        )
        index, entry = self._by_sources(whole) or self._by_values(whole)
        single = scaled(unit, entry)
        single.constant, single.error = single.constant + varying.constant, error
        return index, [single if form is varying else form for form in forms]

    def _by_values(self, whole: int) -> tuple[int, FloatForm]:
        """An index, and the operand as an entry of a table."""
        values = {place: Fraction(v) for place, v in enumerate(self._values_of(whole), 1)}
        index = self.writer.new_variable(1, max(len(values), 1))
        entry = self.scaler.entry(index, values, 0.0)
        self.scaler.compare(difference(entry, self.scaler.form_of(whole)), "eq", TRUE)
        return index, entry

    def _by_sources(self, whole: int) -> tuple[int, FloatForm] | None:
        """The same, if it is made of a few small integers, as a distance is of two places."""
        steps = self._steps_to(whole)
        sources = [operand for operand in steps if operand not in self.scaler.recipes]
        bounds = [self.writer.bounds(operand) for operand in sources]
        sizes = [hi - lo + 1 for lo, hi in bounds]
        if len(steps) <= len(sources) + 1 or not 0 < prod(sizes) <= MAX_SOURCE_VALUES:
            return None
        strides = [int(prod(sizes[:place])) for place in range(len(sources))]
        first = sum(stride * int(lo) for stride, (lo, _) in zip(strides, bounds, strict=True))
        domains = [self.writer.values(x, *ends) for x, ends in zip(sources, bounds, strict=True)]
        table = {}
        for values in product(*domains):
            known = dict(zip(sources, values, strict=True))
            for operand in steps:
                if operand not in known:
                    function, operands = self.scaler.recipes[operand]
                    known[operand] = function(*(known[each] for each in operands))
            table[sum(map(mul, strides, values)) - first + 1] = Fraction(known[whole])
        check_range(first)
        index = self.writer.new_variable(1, max(prod(sizes), 1))
        self.writer.linear("lin_eq", [*strides, -1], [*sources, index], first - 1)
        return index, self.scaler.entry(index, table, 0.0)

    def _steps_to(self, whole: int) -> list[int]:
        """The operands that it is made from, and itself. Each comes after its own."""
        found = {whole}
        for operand in (pending := [whole]):
            fresh = set(self.scaler.recipes.get(operand, (None, ()))[1]) - found
            found |= fresh
            pending += fresh
        return sorted(found)

    def _values_of(self, operand: int) -> list[int]:
        """All that it can take, and perhaps more."""
        lo, hi = self.writer.bounds(operand)
        if operand in self.scaler.recipes:
            function, operands = self.scaler.recipes[operand]
            with suppress(Unscalable):
                lists = [self._values_of(each) for each in operands]
                if prod(map(len, lists)) <= MAX_COMBINATIONS:
                    return sorted({function(*values) for values in product(*lists)})
        if hi - lo >= MAX_TABLE:
            raise Unscalable
        return self.writer.values(operand, lo, hi)


def _value_at(form: FloatForm, value: int) -> Fraction:
    return form.constant + sum(
        weight * (part.table[value] if isinstance(part, TableEntry) else value)
        for part, weight in form.weights.items()
    )


def _entry_of(name: str, arguments: list[Fraction], forms: list[FloatForm]) -> Value | None:
    """The function's value and its error, or None if it is undefined."""
    errors = [Fraction(form.error) if form.error < inf else None for form in forms]
    try:
        value = apply(name, arguments)
        error = 0.0 if is_exact(name, arguments) else LAST_DIGITS * abs(as_float(value))
        for place, radius in enumerate(errors):
            if radius is None:
                raise Unscalable
            if not is_exact(name, arguments) and arguments[place].denominator > 1:
                radius += abs(arguments[place]) / 2**52  # it is rounded to a double
            error += _sensitivity(name, arguments, place, radius, value) if radius else 0.0
    except OverflowError:
        raise Unscalable from None
    except (ValueError, ZeroDivisionError):
        if any(errors):
            raise Unscalable from None
        return None
    return value, error


def _sensitivity(
    name: str, arguments: list[Fraction], place: int, radius: Fraction, value: Fraction
) -> float:
    changes = []
    for step in (-radius, radius):
        moved = [*arguments[:place], arguments[place] + step, *arguments[place + 1 :]]
        try:
            changes.append(abs(apply(name, moved) - value))
        except (ValueError, ZeroDivisionError):  # at the edge of its domain
            raise Unscalable from None
    return float(max(changes))
