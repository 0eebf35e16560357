"""A mixed model as columns, rows and atoms. Whatever is a choice gets Booleans in the engine."""

import math
from math import inf

from fzn_hcsp.floats.atoms import Atom, Choice, Enveloped, Graph, Nonlinear, Power, Product
from fzn_hcsp.floats.convexity import add_sums_of_squares, norms_in
from fzn_hcsp.floats.curves import CURVES, power_curve
from fzn_hcsp.floats.integer_rows import IntegerRow, IntegerRows
from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.floats.intervals import Interval, widened
from fzn_hcsp.floats.precision import rational
from fzn_hcsp.floats.rows import ALWAYS, Row, row_of
from fzn_hcsp.model.builder import TRUE, constant_in
from fzn_hcsp.model.floats import (
    Conversion,
    Element,
    FloatConstraint,
    FloatModel,
    FloatVariable,
    Function,
    Linear,
    Member,
    Term,
)

Summands = list[tuple[float, int]]  # coefficients and columns
EXACT = 2**53  # integers up to it are doubles
MAX_INTEGER_ENTRIES = 100_000  # in the LP; rows nearest to the floats come first


class System:
    def __init__(self, model: FloatModel) -> None:
        self.writer = IntegerWriter(model.integers)
        self.integer_rows = IntegerRows(self.writer)
        self.bounds: list[Interval] = []  # as declared
        self.operands: dict[int, int] = {}  # of the integer columns
        self.rows: list[Row] = []
        self.atoms: list[Atom] = []
        self.columns: dict[FloatVariable, int] = {}
        self._integer_columns: dict[int, int] = {}
        self._constants: dict[float, int] = {}
        self.monomials: dict[int, tuple[float, int, int]] = {}  # columns as `factor * x * y`
        self._products: dict[tuple[int, int], int] = {}
        self._images: dict[int, tuple[float, int, float]] = {}  # as `factor * earlier + shift`
        self._place_variables(model)
        self._note_images(model)
        for c in model.constraints:
            self.writer.line = c.line
            self._add(c)
        add_sums_of_squares(self)
        self.cost: int | None = None  # the bound to minimise; its column is the objective
        if model.direction:
            objective = model.objective
            column = (
                self.integer(model.integers.objective)
                if objective is None
                else self.column(objective)
            )
            self.cost = 2 * column + (model.direction < 0)
        self.linked = list(self.operands)  # the integers that the floats depend on
        self.has_all_integer_rows = self._add_integer_rows()
        self.nonlinear = [atom for atom in self.atoms if isinstance(atom, Nonlinear)]

        self.enveloped: list[Enveloped] = [*self.nonlinear, *norms_in(self)]

    def cost_of(self, point: list[float]) -> float:
        return 0.0 if self.cost is None else (-1 if self.cost & 1 else 1) * point[self.cost >> 1]

    # Columns

    def new_column(self, lo: float = -inf, hi: float = inf) -> int:
        self.bounds.append((lo, hi))
        return len(self.bounds) - 1

    def integer(self, operand: int) -> int:
        name = self.integer_rows.name_of(operand)
        if name not in self._integer_columns:
            bounds = _as_doubles(self.integer_rows.range_of(name))
            self._integer_columns[name] = self.new_column(*bounds)
            self.operands[self._integer_columns[name]] = name
        return self._integer_columns[name]

    def column(self, term: Term) -> int:
        if isinstance(term, FloatVariable):
            return self.columns[term]
        if term not in self._constants:
            self._constants[term] = self.new_column(_meant(term), _meant(term))
        return self._constants[term]

    def _confine(self, column: int, lo: float, hi: float) -> None:
        self.bounds[column] = max(self.bounds[column][0], lo), min(self.bounds[column][1], hi)

    def _place_variables(self, model: FloatModel) -> None:
        """A float that only names an integer shares its column."""
        for c in model.constraints:
            if isinstance(c, Conversion) and isinstance(x := c.result, FloatVariable):
                if x not in self.columns:
                    self.columns[x] = self.integer(c.operand)
                    lo, hi = self.bounds[self.columns[x]]
                    if lo < x.lo or hi > x.hi:
                        self.add_row([(1.0, self.columns[x])], x.lo, x.hi)
        for x in model.variables:
            if x not in self.columns:
                lo, hi = _meant(x.lo), _meant(x.hi)
                self.columns[x] = self.new_column(lo, hi)

    def _guard(self, boolean: int, value: bool = True) -> int | None:
        """None if it cannot hold."""
        fixed = constant_in(boolean)
        if fixed is not None:
            return ALWAYS if bool(fixed) == value else None
        return 2 * self.integer(boolean) + (not value)

    # Rows

    def add_row(self, summands: Summands, lo: float, hi: float, guard: int | None = ALWAYS) -> None:
        if guard is not None and (lo > -inf or hi < inf):
            self.rows.append(row_of(summands, lo, hi, guard))

    def _add_strict(self, summands: Summands, limit: float, guard: int | None) -> None:
        if guard is not None:
            row = row_of(summands, -inf, limit, guard)
            steepest = max(map(abs, row.coefficients), default=1.0)
            row.strictness = max(min(steepest, 1.0), abs(limit) / 100)
            self.rows.append(row)

    def _compare(self, summands: Summands, comparison: str, limit: float, control: int) -> None:
        opposite = [(-a, column) for a, column in summands]
        if comparison == "le":
            self.add_row(summands, -inf, limit, self._guard(control))
            self._add_strict(opposite, -limit, self._guard(control, False))
        elif comparison == "lt":
            self._add_strict(summands, limit, self._guard(control))
            self.add_row(summands, limit, inf, self._guard(control, False))
        else:
            is_equal = comparison == "eq"
            self.add_row(summands, limit, limit, self._guard(control, is_equal))
            if self._guard(control, not is_equal) is not None:
                less, more = self.writer.new_boolean(), self.writer.new_boolean()
                self._compare(summands, "lt", limit, less)
                self._compare(opposite, "lt", -limit, more)
                self._exactly_one([(less, True), (more, True), (control, is_equal)])

    def _exactly_one(self, literals: list[tuple[int, bool]]) -> None:
        factors, operands = [1 if value else -1 for _, value in literals], [p for p, _ in literals]
        total = 1 - factors.count(-1)
        self.writer.linear("lin_eq", factors, operands, total)
        self._add_integer_row(IntegerRow(list(zip(factors, operands, strict=True)), total, total))

    # Constraints

    def _add(self, c: FloatConstraint) -> None:
        match c:
            case Linear():
                pairs = [(_meant(a), term) for a, term in zip(c.coefficients, c.terms, strict=True)]
                summands = [(a, self.columns[x]) for a, x in pairs if isinstance(x, FloatVariable)]
                constants = [a * _meant(x) for a, x in pairs if not isinstance(x, FloatVariable)]
                if len(constants) == 1 and not c.limit and math.isfinite(constants[0]):
                    self._compare(summands, c.comparison, -constants[0], c.control)
                else:
                    summands = [(a, self.column(term)) for a, term in pairs]
                    self._compare(summands, c.comparison, _meant(c.limit), c.control)
            case Member():
                self._add_member(self.column(c.term), c.ranges, c.control)
            case Function():
                self._add_function(
                    c.name, list(map(self.column, c.arguments)), self.column(c.result)
                )
            case Conversion() if self.column(c.result) != self.integer(c.operand):
                self.add_row([(1.0, self.column(c.result)), (-1.0, self.integer(c.operand))], 0, 0)
            case Element():
                self._add_element(c)

    def _add_member(self, x: int, ranges: list[Interval], control: int) -> None:
        """It lies in one of the ranges, or else in one of the gaps."""
        merged: list[Interval] = []
        for lo, hi in sorted((_meant(lo), _meant(hi)) for lo, hi in ranges):
            if merged and lo <= merged[-1][1]:
                lo, hi = merged[-1][0], max(merged.pop()[1], hi)
            merged.append((lo, hi))
        inside = [self.writer.new_boolean() for _ in merged]
        for (lo, hi), boolean in zip(merged, inside, strict=True):
            self.add_row([(1.0, x)], lo, hi, self._guard(boolean))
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
                    self._add_strict([(sign, x)], sign * end, self._guard(boolean))
        self._exactly_one([*((boolean, True) for boolean in outside), (control, True)])

    def _add_hull(self, x: int, booleans: list[int], ranges: list[Interval]) -> None:
        """Just one of the Booleans is true, and `x` lies in its range."""
        los, his = [lo for lo, _ in ranges], [hi for _, hi in ranges]
        sides = [(los, 0.0, 0.0)] if los == his else [(los, 0.0, inf), (his, -inf, 0.0)]
        for ends, lo, hi in sides:
            if los == his or all(abs(end) < 1e7 for end in ends):
                summands = [(-end, self.integer(b)) for end, b in zip(ends, booleans, strict=True)]
                self.add_row([(1.0, x), *summands], lo, hi)

    def _add_element(self, c: Element) -> None:
        places = self.writer.values(c.index, 1, len(c.items))
        bits = [self.integer_rows.bit(c.index, place) for place in places]
        self._exactly_one([(bit, True) for bit in bits])
        items = [self.column(c.items[place - 1]) for place in places]
        result, ranges = self.column(c.result), [self.bounds[item] for item in items]
        self._add_hull(result, bits, ranges)
        if all(lo == hi for lo, hi in ranges):
            self.atoms.append(Choice([2 * self.integer(bit) for bit in bits], items, result))
        else:
            self._add_choice(bits, items, result)

    def _add_choice(self, booleans: list[int], items: list[int], result: int) -> None:
        for boolean, item in zip(booleans, items, strict=True):
            self.add_row([(1.0, result), (-1.0, item)], 0, 0, self._guard(boolean))
        self.atoms.append(Choice([2 * self.integer(b) for b in booleans], items, result))

    def _add_function(self, name: str, arguments: list[int], result: int) -> None:
        match name:
            case "abs":
                opposite = self.new_column(
                    -self.bounds[arguments[0]][1], -self.bounds[arguments[0]][0]
                )
                self.add_row([(1.0, arguments[0]), (1.0, opposite)], 0, 0)
                self._confine(result, 0.0, inf)
                self._add_extremum(1.0, [arguments[0], opposite], result)
            case "max" | "min":
                self._add_extremum(1.0 if name == "max" else -1.0, arguments, result)
            case "times":
                self._add_product(arguments[0], arguments[1], result)
            case "div":
                dividend, divisor = arguments
                self._add_product(result, divisor, dividend, True)
                if self._may_be_zero(dividend) and self._may_be_zero(divisor):
                    self._compare([(1.0, divisor)], "ne", 0.0, TRUE)
            case "pow":
                self._add_power(arguments[0], arguments[1], result)
            case _:
                self.atoms.append(Graph(CURVES[name], arguments[0], result))

    def _may_be_zero(self, column: int) -> bool:
        lo, hi = widened(self.bounds[column])
        return lo <= 0 <= hi

    def _fixed(self, column: int) -> float | None:
        lo, hi = self.bounds[column]
        return lo if lo == hi else None

    def _add_extremum(self, sign: float, items: list[int], result: int) -> None:
        booleans = [self.writer.new_boolean() for _ in items]
        self._exactly_one([(boolean, True) for boolean in booleans])
        for boolean, item in zip(booleans, items, strict=True):
            self.add_row([(sign, result), (-sign, item)], 0, inf)
            self.add_row([(sign, result), (-sign, item)], -inf, 0, self._guard(boolean))
        self.atoms.append(Choice([2 * self.integer(b) for b in booleans], items, result))

    def _add_product(self, x: int, y: int, result: int, is_quotient: bool = False) -> None:
        for one, other in ((x, y), (y, x)):
            if (factor := self._fixed(one)) is not None:
                self.add_row([(factor, other), (-1.0, result)], 0, 0)
                return
        for one, other in ((x, y), (y, x)):
            if one in self.operands and self.bounds[one] == (0, 1):
                self.add_row([(1.0, result), (-1.0, other)], 0, 0, 2 * one)
                self.add_row([(1.0, result)], 0, 0, 2 * one + 1)
                self.atoms.append(Choice([2 * one, 2 * one + 1], [other, self.column(0.0)], result))
                return
        if is_quotient and (dividend := self._fixed(result)):
            reciprocal = self.new_column()
            self.atoms.append(Graph(power_curve(-1.0), y, reciprocal))
            self.add_row([(dividend, reciprocal), (-1.0, x)], 0, 0)
        elif is_quotient and x != y:
            self.atoms.append(Product(x, y, result, True))
        else:
            self._add_monomial(x, y, result)

    def _add_monomial(self, x: int, y: int, result: int) -> None:
        """Constant factors are taken out, so that `(3 * x) * x` is seen to be a square."""
        (a, x_base, x_shift), (b, y_base, y_shift) = (
            self._images.get(c, (1.0, c, 0.0)) for c in (x, y)
        )
        if x != y and x_base == y_base and (x_shift or y_shift):
            summands = [(b / a, self.monomial(x, x)), (y_shift - b / a * x_shift, x)]
            self.add_row([*summands, (-1.0, result)], 0, 0)
            return
        a, x = (1.0, x) if x_shift else (a, x_base)
        b, y = (1.0, y) if y_shift else (b, y_base)
        if self.monomial(x, y, result if a * b == 1 else None) != result:
            self.add_row([(a * b, self.monomial(x, y)), (-1.0, result)], 0, 0)
            self.monomials.setdefault(result, (a * b, x, y))

    def monomial(self, x: int, y: int, result: int | None = None) -> int:
        """The column of a product. If it has none yet, it gets `result`, or else a new one."""
        key = min(x, y), max(x, y)
        if key not in self._products:
            result = self._products[key] = self.new_column() if result is None else result
            self.monomials[result] = (1.0, x, y)
            self.atoms.append(
                Graph(power_curve(2.0), x, result) if x == y else Product(x, y, result)
            )
        return self._products[key]

    def _note_images(self, model: FloatModel) -> None:
        for c in model.constraints:
            if isinstance(c, Linear) and c.comparison == "eq" and c.control == TRUE:
                columns = [self.columns[x] for x in c.terms if isinstance(x, FloatVariable)]
                if len(set(columns)) == len(columns) == len(c.terms) == 2 and all(c.coefficients):
                    (x, a), (y, b) = sorted(zip(columns, map(_meant, c.coefficients), strict=True))
                    factor, base, shift = self._images.get(x, (1.0, x, 0.0))
                    if 1e-9 < abs(a / b * factor) < 1e9 and y not in self.operands:
                        self._images[y] = (-a / b * factor, base, (c.limit - a * shift) / b)

    def _add_power(self, base: int, exponent: int, result: int) -> None:
        if self._fixed(exponent) == 2:
            self._add_product(base, base, result)
        elif (fixed := self._fixed(exponent)) is not None:
            self.atoms.append(Graph(power_curve(fixed), base, result))
        elif self.bounds[base][0] > 0:
            logarithm, product = self.new_column(), self.new_column()
            if (fixed := self._fixed(base)) is not None:
                self.bounds[logarithm] = (math.log(fixed), math.log(fixed))
            else:
                self._add_function("ln", [base], logarithm)
            self._add_product(logarithm, exponent, product)
            self._add_function("exp", [product], result)
        else:
            self.atoms.append(Power([base, exponent], result))

    # The integer constraints

    def _add_integer_rows(self) -> bool:
        """Those that are connected to the floats. False if there was no room for all."""
        name_of, rows = self.integer_rows.name_of, self.integer_rows.rows()
        uses: dict[int, list[int]] = {}
        for number, row in enumerate(rows):
            for operand in row.operands():
                uses.setdefault(name_of(operand), []).append(number)
        reached, taken, entries = list(self.operands.values()), set(), 0
        for operand in reached:
            for number in uses.pop(operand, ()):
                if number not in taken:
                    taken.add(number)
                    entries += len(rows[number].summands)
                    if entries > MAX_INTEGER_ENTRIES or not self._add_integer_row(rows[number]):
                        return False
                    reached += map(name_of, rows[number].operands())
        return True

    def _add_integer_row(self, source: IntegerRow) -> bool:
        """False if doubles cannot hold it."""
        shift = sum(a * (constant_in(x) or 0) for a, x in source.summands)
        summands = [(a, x) for a, x in source.summands if constant_in(x) is None]
        ends = [source.lo - shift, source.hi - shift]
        if any(EXACT <= abs(size) < inf for size in (*ends, sum(abs(a) for a, _ in summands))):
            return False
        guard = self._guard(*source.condition)
        if guard is not None:
            columns = [(float(a), self.integer(x)) for a, x in summands]
            row = row_of(columns, float(ends[0]), float(ends[1]), guard)
            row.is_integer = True
            if row.columns:
                self.rows.append(row)
        return True


def _meant(number: float) -> float:
    return float(rational(float(number))) if math.isfinite(number) else number


def _as_doubles(bounds: Interval) -> Interval:
    lo, hi = bounds
    return (
        float(min(lo, EXACT)) if lo > -EXACT else -inf,
        float(max(hi, -EXACT)) if hi < EXACT else inf,
    )
