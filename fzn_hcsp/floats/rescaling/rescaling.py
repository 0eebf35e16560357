"""Restates a model whose integers determine its floats as an integer model."""

from fractions import Fraction
from math import inf
from operator import mul

from fzn_hcsp.floats.definitions import Definitions, coefficient_of
from fzn_hcsp.floats.integer_writer import IntegerWriter
from fzn_hcsp.floats.precision import LAST_DIGITS, Tolerances, rational
from fzn_hcsp.floats.rescaling.forms import (
    ONE,
    FloatForm,
    Unscalable,
    add_to,
    as_float,
    difference,
    error_of_product,
    form_of_number,
    scaled,
    weighted_sum,
)
from fzn_hcsp.floats.rescaling.grids import Grid
from fzn_hcsp.floats.rescaling.scaling import Scaler, check_range, exact_scale
from fzn_hcsp.floats.rescaling.tables import Tabulator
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
    Term,
)
from fzn_hcsp.model.plan import Phase

MAX_GRID_SCALE = 10**6
MAX_FACTORS = 16  # of a power that is multiplied out


class Rescaling:
    """Raises Unscalable. The objective is `offset + unit * integers.objective`, within `error`."""

    def __init__(
        self, model: FloatModel, definitions: Definitions, grid: Grid | None, tolerances: Tolerances
    ) -> None:
        self.writer = IntegerWriter(model.integers)
        self.scaler = Scaler(self.writer, tolerances.feasibility)
        self.forms: dict[FloatVariable, FloatForm] = {}
        self.tables = Tabulator(self.scaler)
        self.definitions = {x: self._define(x, c) for x, c in definitions.items()}
        defining = {id(c) for c in definitions.values()}
        if grid is not None:
            self._place_on(grid)
        if grid and grid.objective and isinstance(z := model.objective, FloatVariable):
            self.definitions[z] = self._define(z, grid.objective)
            defining.add(id(grid.objective))
        for c in model.constraints:
            if id(c) not in defining:
                self._require(c)
        for x in model.variables:
            for side in self._sides(x, x.lo, x.hi):
                self.scaler.compare(side, "le", TRUE)
        objective, self.unit, self.offset, self.error = model.integers.objective, ONE, 0.0, 0.0
        if model.objective is not None:
            form = self.form(model.objective)
            objective, self.unit, self.error = self.scaler.objective_for(form, tolerances.gap)
            self.offset = as_float(form.constant)
        phases, warm_start = self._phases(model), self._warm_start(model)
        self.integers = self.writer.build()
        self.integers.objective = objective
        plan = self.integers.plan
        for earlier, (position, phase) in enumerate(phases):
            plan.phases.insert(len(plan.phases) if plan.priorities else position + earlier, phase)
        plan.warm_start += warm_start

    def form(self, term: Term) -> FloatForm:
        if isinstance(term, FloatVariable):
            return self.forms[term] if term in self.forms else form_of_number(term.lo)
        return form_of_number(term)

    def operands_behind(self, variables: list[FloatVariable]) -> list[int]:
        return sorted({part.operand for x in variables for part in self.form(x).weights})

    def _place_on(self, grid: Grid) -> None:
        offsets = [FloatForm({}) for _ in grid.offsets]
        for total, summands in zip(offsets, grid.offsets, strict=True):
            for factor, term in summands:
                add_to(total, factor, self.form(term))
        scale = exact_scale(offsets, MAX_GRID_SCALE)
        if scale is None or any(form.error for form in offsets):
            raise Unscalable
        for x in grid.variables:
            lo, hi = (
                end if abs(end) == inf else int(rational(end) * scale) for end in (x.lo, x.hi)
            )
            check_range(lo, hi)
            steps = FloatVariable(-1)
            self.definitions[steps] = self._define(
                steps, Conversion(self.writer.new_variable(lo, hi), steps, 0)
            )
            self.definitions[x] = self._define(
                x, FloatComparison([float(scale), -1.0], [x, steps], "eq", 0.0, TRUE, 0)
            )

    # Constraints

    def _define(self, x: FloatVariable, c: FloatConstraint) -> FloatConstraint:
        """Returns what gives its value."""
        self.writer.line = c.line
        if isinstance(c, FloatMember):
            index = self.writer.new_variable(1, max(len(c.ranges), 1))
            c = FloatElement(index, [*sorted({lo for lo, _ in c.ranges})], x, c.line)
        if isinstance(c, FloatComparison):
            self.forms[x] = scaled(-1 / coefficient_of(c, x), self._excess(c, x))
            if not all(map(_is_certain, c.coefficients)):
                self.forms[x].error += LAST_DIGITS * self.forms[x].magnitude()
        else:
            self.forms[x] = self._result(c)
        return c

    def _require(self, c: FloatConstraint) -> None:
        self.writer.line = c.line
        match c:
            case FloatComparison():
                self.scaler.compare(self._excess(c, None), c.comparison, c.control)
            case FloatMember():
                self.scaler.require_any(
                    [self._sides(c.term, *ends) for ends in c.ranges], c.control
                )
            case FloatFunction(name="div") if not self.form(c.result).weights:
                dividend, divisor = map(self.form, c.arguments)
                multiple = self._product(self.form(c.result), divisor)
                self.scaler.compare(difference(dividend, multiple), "eq", TRUE)
                self.scaler.compare(divisor, "ne", TRUE)
            case _:
                self.scaler.compare(difference(self._result(c), self.form(c.result)), "eq", TRUE)

    def _excess(self, c: FloatComparison, but: FloatVariable | None) -> FloatForm:
        pairs = zip(c.coefficients, c.terms, strict=True)
        summands = [(a, self.form(term)) for a, term in pairs if term is not but]
        return weighted_sum([*summands, (-1.0, self.form(c.limit))])

    def _sides(self, term: Term, lo: float, hi: float) -> list[FloatForm]:
        """All are at most zero just if the term is in the range."""
        pairs = [(lo, term)] * (lo > -inf) + [(term, hi)] * (hi < inf)
        return [difference(self.form(low), self.form(high)) for low, high in pairs]

    def _result(self, c: FloatFunction | Conversion | FloatElement) -> FloatForm:
        if isinstance(c, Conversion):
            return self.scaler.form_of(c.operand)
        if isinstance(c, FloatElement):
            return self._element(c)
        forms = [self.form(argument) for argument in c.arguments]
        match c.name:
            case "times":
                return self._product(*forms)
            case "div":
                return self._product(
                    forms[0], self.tables.function("div", [FloatForm({}, ONE), forms[1]])
                )
            case "abs":
                return self._absolute(forms[0])
            case "max":
                return self._maximum(forms)
            case "min":
                return scaled(-ONE, self._maximum([scaled(-ONE, form) for form in forms]))
            case "pow" if _is_few(forms[1]):
                power = FloatForm({}, ONE)
                for _ in range(int(forms[1].constant)):
                    power = self._product(power, forms[0])
                return power
        return self.tables.function(c.name, forms)

    # Functions

    def _element(self, c: FloatElement) -> FloatForm:
        places = self.writer.values(c.index, 1, len(c.items))
        forms = {place: self.form(c.items[place - 1]) for place in places}
        if not any(form.weights for form in forms.values()):
            error = max((form.error for form in forms.values()), default=0.0)
            return self.scaler.entry(c.index, {i: f.constant for i, f in forms.items()}, error)
        operands, unit, error = self.scaler.variables_for(list(forms.values()))
        items = dict(zip(places, operands, strict=True))
        array = [items.get(place, operands[0]) for place in range(1, places[-1] + 1)]
        ends = [end for operand in operands for end in self.writer.bounds(operand)]
        result = self.writer.new_variable(min(ends), max(ends))
        self.writer.add("element", [[c.index], array, [result]])
        return self.scaler.form_of(result, unit, error)

    def _product(self, left: FloatForm, right: FloatForm) -> FloatForm:
        if not (left.weights and right.weights):
            fixed, other = (right, left) if left.weights else (left, right)
            product = scaled(fixed.constant, other)
            product.error = error_of_product(left, right)
            return product
        (x, x_unit, x_error), (y, y_unit, y_error) = map(self.scaler.variable_for, (left, right))
        bounds = self.writer.bounds
        ends = [a * b if a and b else 0 for a in bounds(x) for b in bounds(y)]
        check_range(*ends)
        result = self.writer.new_variable(max(min(ends), 0) if x == y else min(ends), max(ends))
        self.writer.add("times", [[x], [y], [result]])
        self.scaler.recipes[result] = (_square, [x]) if x == y else (mul, [x, y])
        error = error_of_product(
            FloatForm(left.weights, left.constant, x_error),
            FloatForm(right.weights, right.constant, y_error),
        )
        return self.scaler.form_of(result, x_unit * y_unit, error)

    def _absolute(self, form: FloatForm) -> FloatForm:
        x, unit, error = self.scaler.variable_for(form)
        result = self.writer.new_variable(0, max(map(abs, self.writer.bounds(x))))
        self.writer.add("abs", [[x], [result]])
        self.scaler.recipes[result] = abs, [x]
        return self.scaler.form_of(result, abs(unit), error)

    def _maximum(self, forms: list[FloatForm]) -> FloatForm:
        operands, unit, error = self.scaler.variables_for(forms)
        los, his = zip(*map(self.writer.bounds, operands), strict=True)
        result = self.writer.new_variable(max(los), max(his))
        self.writer.add("max", [[result], operands])
        return self.scaler.form_of(result, unit, error)

    # Annotations

    def _phases(self, model: FloatModel) -> list[tuple[int, Phase]]:
        phases = []
        for phase in model.phases:
            if phase.variables:
                operands = self.scaler.variables_for([self.form(x) for x in phase.variables])[0]
                phases.append((phase.position, Phase(operands, phase.selection, phase.choice)))
        return phases

    def _warm_start(self, model: FloatModel) -> list[tuple[int, int]]:
        hints = []
        for x, value in model.warm_start.items():
            operand, unit, _ = self.scaler.variable_for(self.form(x))
            lo, hi = self.writer.bounds(operand)
            if max(lo, -(2**53)) <= (units := round(Fraction(value) / unit)) <= min(hi, 2**53):
                hints.append((operand, units))
        return hints


def _is_certain(number: float) -> bool:
    return not form_of_number(number).error


def _is_few(exponent: FloatForm) -> bool:
    is_whole = not (exponent.weights or exponent.error) and exponent.constant.denominator == 1
    return is_whole and 0 <= exponent.constant <= MAX_FACTORS


def _square(value: int) -> int:
    return value * value
