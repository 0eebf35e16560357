"""States a model with floats as a system. Whatever is a choice gets Booleans in the engine."""

import math
from math import inf

from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.floats.precision import meant
from fzn_hcsp.floats.propagation.atoms import ChoiceAtom, CurveAtom, Nonlinear
from fzn_hcsp.floats.propagation.curves import CURVES
from fzn_hcsp.floats.propagation.intervals import Interval
from fzn_hcsp.floats.propagation.rows import Summands
from fzn_hcsp.floats.statement.convexity import add_sums_of_squares, entropies_in, norms_in
from fzn_hcsp.floats.statement.integer_rows import IntegerRow
from fzn_hcsp.floats.statement.products import ProductWriter
from fzn_hcsp.floats.statement.system import MixedSystem
from fzn_hcsp.model.builder import TRUE
from fzn_hcsp.model.floats import (
    Conversion,
    FloatComparison,
    FloatConstraint,
    FloatElement,
    FloatFunction,
    FloatMember,
    FloatModel,
    FloatVariable,
)


def system_of(model: FloatModel) -> MixedSystem:
    system = MixedSystem(IntegerWriter(model.integers))
    _place_variables(system, model)
    translator = SystemWriter(system, model)
    for c in [c for c in model.constraints if not _takes_as_bound(system, c)]:
        translator.add(c)
    add_sums_of_squares(system)
    if model.objective is not None:
        system.cost = 2 * system.column(model.objective) + (model.direction < 0)
    elif model.direction:
        system.cost = 2 * system.integer(model.integers.objective) + (model.direction < 0)
    system.linked = list(system.operands)
    system.has_all_integer_rows = system.add_integer_rows()
    system.nonlinear = [atom for atom in system.atoms if isinstance(atom, Nonlinear)]
    system.enveloped = [*system.nonlinear, *norms_in(system), *entropies_in(system)]
    return system


def _place_variables(system: MixedSystem, model: FloatModel) -> None:
    """A float that only names an integer shares its column."""
    for c in model.constraints:
        if isinstance(c, Conversion) and isinstance(x := c.result, FloatVariable):
            if x not in system.columns:
                column = system.columns[x] = system.integer(c.operand)
                if system.bounds[column][0] < x.lo or system.bounds[column][1] > x.hi:
                    system.add_row([(1.0, column)], x.lo, x.hi)
    for x in model.variables:
        if x not in system.columns:
            system.columns[x] = system.new_column(meant(x.lo), meant(x.hi))


def _takes_as_bound(system: MixedSystem, c: FloatConstraint) -> bool:
    """MiniZinc writes the one bound of a half-open variable as a constraint."""
    if not (isinstance(c, FloatComparison) and c.comparison == "le" and c.control == TRUE):
        return False
    pairs = list(zip(c.coefficients, c.terms, strict=True))
    variables = [(a, system.columns[x]) for a, x in pairs if isinstance(x, FloatVariable)]
    constants = [-a * x for a, x in pairs if not isinstance(x, FloatVariable) and x]
    if len(variables) != 1 or len(constants) + bool(c.limit) > 1:
        return False
    ((sign, column),), limit = variables, meant(sum(constants, c.limit))
    lo, hi = system.bounds[column]
    lo, hi = (lo, min(hi, limit)) if sign > 0 else (max(lo, -limit), hi)
    if abs(sign) != 1 or column in system.operands or lo > hi or not math.isfinite(limit):
        return False
    system.bounds[column] = lo, hi
    return True


class SystemWriter:
    def __init__(self, system: MixedSystem, model: FloatModel) -> None:
        self.system, self.writer, self.products = (
            system,
            system.writer,
            ProductWriter(system, model),
        )

    def add(self, c: FloatConstraint) -> None:
        self.writer.line, column = c.line, self.system.column
        match c:
            case FloatComparison():
                self._add_comparison(c)
            case FloatMember():
                self._add_member(column(c.term), c.ranges, c.control)
            case FloatFunction():
                self._add_function(c.name, list(map(column, c.arguments)), column(c.result))
            case Conversion() if column(c.result) != (whole := self.system.integer(c.operand)):
                self.system.add_row([(1.0, column(c.result)), (-1.0, whole)], 0, 0)
            case FloatElement():
                self._add_element(c)

    # Comparisons

    def _add_comparison(self, c: FloatComparison) -> None:
        """A lone constant becomes the limit. Several stay columns, since their sum would round."""
        pairs = [(meant(a), term) for a, term in zip(c.coefficients, c.terms, strict=True)]
        constants = [a * meant(x) for a, x in pairs if not isinstance(x, FloatVariable)]
        limit = meant(c.limit)
        if len(constants) == 1 and not limit and math.isfinite(constants[0]):
            pairs, limit = [(a, x) for a, x in pairs if isinstance(x, FloatVariable)], -constants[0]
        summands = [(a, self.system.column(term)) for a, term in pairs]
        self._compare(summands, c.comparison, limit, c.control)

    def _compare(self, summands: Summands, comparison: str, limit: float, control: int) -> None:
        opposite = [(-a, column) for a, column in summands]
        if comparison == "le":
            self.system.add_row(summands, -inf, limit, self.system.guard(control))
            self.system.add_strict(opposite, -limit, self.system.guard(control, False))
        elif comparison == "lt":
            self.system.add_strict(summands, limit, self.system.guard(control))
            self.system.add_row(summands, limit, inf, self.system.guard(control, False))
        else:
            is_equal = comparison == "eq"
            self.system.add_row(summands, limit, limit, self.system.guard(control, is_equal))
            if self.system.guard(control, not is_equal) is not None:
                less, more = self.writer.new_boolean(), self.writer.new_boolean()
                self._compare(summands, "lt", limit, less)
                self._compare(opposite, "lt", -limit, more)
                self._exactly_one([(less, True), (more, True), (control, is_equal)])

    def _exactly_one(self, literals: list[tuple[int, bool]]) -> None:
        factors, operands = [1 if value else -1 for _, value in literals], [p for p, _ in literals]
        total = 1 - factors.count(-1)
        self.writer.linear("lin_eq", factors, operands, total)
        self.system.add_integer_row(
            IntegerRow(list(zip(factors, operands, strict=True)), total, total)
        )

    # Choices

    def _add_member(self, x: int, ranges: list[Interval], control: int) -> None:
        """It lies in one of the ranges, or else in one of the gaps."""
        merged: list[Interval] = []
        for lo, hi in sorted((meant(lo), meant(hi)) for lo, hi in ranges):
            if merged and lo <= merged[-1][1]:
                lo, hi = merged[-1][0], max(merged.pop()[1], hi)
            merged.append((lo, hi))
        inside = [self.writer.new_boolean() for _ in merged]
        for (lo, hi), boolean in zip(merged, inside, strict=True):
            self.system.add_row([(1.0, x)], lo, hi, self.system.guard(boolean))
        self._exactly_one([*((boolean, True) for boolean in inside), (control, False)])
        if control == TRUE:
            self._add_hull(x, inside, merged)
            return
        ends = [-inf, *(end for ends in merged for end in ends), inf]
        gaps = [(lo, hi) for lo, hi in zip(ends[::2], ends[1::2], strict=True) if lo < hi]
        outside = [self.writer.new_boolean() for _ in gaps]
        for (lo, hi), boolean in zip(gaps, outside, strict=True):
            for sign, end in ((-1.0, lo), (1.0, hi)):
                if math.isfinite(end):
                    self.system.add_strict([(sign, x)], sign * end, self.system.guard(boolean))
        self._exactly_one([*((boolean, True) for boolean in outside), (control, True)])

    def _add_hull(self, x: int, booleans: list[int], ranges: list[Interval]) -> None:
        """Just one of the Booleans is true, and `x` lies in its range."""
        los, his = [lo for lo, _ in ranges], [hi for _, hi in ranges]
        sides = [(los, 0.0, 0.0)] if los == his else [(los, 0.0, inf), (his, -inf, 0.0)]
        for ends, lo, hi in sides:
            if los == his or all(abs(end) < 1e7 for end in ends):
                summands = [
                    (-end, self.system.integer(b)) for end, b in zip(ends, booleans, strict=True)
                ]
                self.system.add_row([(1.0, x), *summands], lo, hi)

    def _add_element(self, c: FloatElement) -> None:
        places = self.writer.values(c.index, 1, len(c.items))
        self.writer.confine(c.index, places)
        bits = [self.system.integer_rows.bit(c.index, place) for place in places]
        self._exactly_one([(bit, True) for bit in bits])
        items = [self.system.column(c.items[place - 1]) for place in places]
        result, ranges = self.system.column(c.result), [self.system.bounds[item] for item in items]
        self._add_hull(result, bits, ranges)
        if any(lo != hi for lo, hi in ranges):
            for bit, item in zip(bits, items, strict=True):
                self.system.add_row([(1.0, result), (-1.0, item)], 0, 0, self.system.guard(bit))
        self._add_choice(bits, items, result)

    def _add_extremum(self, sign: float, items: list[int], result: int) -> None:
        booleans = [self.writer.new_boolean() for _ in items]
        self._exactly_one([(boolean, True) for boolean in booleans])
        for boolean, item in zip(booleans, items, strict=True):
            self.system.add_row([(sign, result), (-sign, item)], 0, inf)
            self.system.add_row(
                [(sign, result), (-sign, item)], -inf, 0, self.system.guard(boolean)
            )
        self._add_choice(booleans, items, result)

    def _add_choice(self, booleans: list[int], items: list[int], result: int) -> None:
        guards = [2 * self.system.integer(boolean) for boolean in booleans]
        self.system.atoms.append(ChoiceAtom(guards, items, result))

    # Functions

    def _add_function(self, name: str, arguments: list[int], result: int) -> None:
        match name:
            case "abs":
                self._add_absolute(arguments[0], result)
            case "max" | "min":
                self._add_extremum(1.0 if name == "max" else -1.0, arguments, result)
            case "times":
                self.products.add_product(arguments[0], arguments[1], result)
            case "div":
                self._add_quotient(arguments[0], arguments[1], result)
            case "pow":
                self.products.add_power(arguments[0], arguments[1], result)
            case _:
                self.system.atoms.append(CurveAtom(CURVES[name], arguments[0], result))

    def _add_absolute(self, x: int, result: int) -> None:
        bounds = self.system.bounds
        opposite = self.system.new_column(-bounds[x][1], -bounds[x][0])
        self.system.add_row([(1.0, x), (1.0, opposite)], 0, 0)
        bounds[result] = max(bounds[result][0], 0.0), bounds[result][1]
        self._add_extremum(1.0, [x, opposite], result)

    def _add_quotient(self, dividend: int, divisor: int, result: int) -> None:
        """The product rules out a divisor of zero, unless the dividend can be zero too."""
        self.products.add_product(result, divisor, dividend, True)
        ranges = [self.system.bounds[column] for column in (dividend, divisor)]
        if all(lo <= 0 <= hi for lo, hi in ranges):
            self._compare([(1.0, divisor)], "ne", 0.0, TRUE)
