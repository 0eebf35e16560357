"""Finds the floats that integers determine, and computes them from the integers' values."""

from fractions import Fraction
from typing import TYPE_CHECKING

from fzn_hcsp.floats.precision import rational
from fzn_hcsp.model.builder import TRUE
from fzn_hcsp.model.float_semantics import FUNCTIONS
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
    terms_of,
    variables_in,
)

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import Solution

Definitions = dict[FloatVariable, FloatConstraint]  # each after those that it rests on


def definitions_in(model: FloatModel) -> Definitions:
    """A variable with one value needs none, and has none."""
    unknowns = [{x for x in variables_in(terms_of(c)) if x.lo != x.hi} for c in model.constraints]
    uses: dict[FloatVariable, list[int]] = {}
    for index, variables in enumerate(unknowns):
        for x in variables:
            uses.setdefault(x, []).append(index)
    ready = [index for index, variables in enumerate(unknowns) if len(variables) == 1]
    ready.sort(key=lambda index: not isinstance(model.constraints[index], Conversion))
    found: Definitions = {}
    for index in ready:
        if unknowns[index] and _defines(model.constraints[index], x := next(iter(unknowns[index]))):
            found[x] = model.constraints[index]
            for use in uses[x]:
                unknowns[use].remove(x)
                if len(unknowns[use]) == 1:
                    ready.append(use)
    return found


def are_all_determined(model: FloatModel, definitions: Definitions) -> bool:
    return all(x in definitions or x.lo == x.hi for x in model.variables)


def _defines(c: FloatConstraint, x: FloatVariable) -> bool:
    match c:
        case FloatComparison():
            return c.comparison == "eq" and c.control == TRUE and coefficient_of(c, x) != 0
        case FloatMember():
            return c.control == TRUE and all(lo == hi for lo, hi in c.ranges)
        case _:
            return c.result is x and x not in terms_of(c)[:-1]


def coefficient_of(c: FloatComparison, x: FloatVariable) -> Fraction:
    pairs = zip(c.coefficients, c.terms, strict=True)
    return sum((rational(a) for a, term in pairs if term is x), Fraction(0))


def evaluate(model: FloatModel, definitions: Definitions, integers: "Solution") -> list[float]:
    """In rationals as far as they go, so that 0.1 + 0.2 is 0.3. None may be a `FloatMember`."""
    values: dict[Term, Fraction] = {}

    def value(term: Term) -> Fraction:
        if isinstance(term, FloatVariable):
            return values[term] if term in values else rational(term.lo)
        return rational(term)

    for x, c in definitions.items():
        match c:
            case FloatComparison():
                pairs = zip(c.coefficients, c.terms, strict=True)
                others = sum(rational(a) * value(term) for a, term in pairs if term is not x)
                values[x] = (rational(c.limit) - others) / coefficient_of(c, x)
            case FloatFunction():
                values[x] = apply(c.name, [value(argument) for argument in c.arguments])
            case Conversion():
                values[x] = Fraction(integers.value(c.operand))
            case FloatElement():
                values[x] = value(c.items[integers.value(c.index) - 1])
    return [min(max(float(value(x)), x.lo), x.hi) for x in model.variables]


def apply(name: str, arguments: list[Fraction]) -> Fraction:
    """Raises ValueError or ZeroDivisionError where it is undefined, and may overflow."""
    if is_exact(name, arguments):
        exact = arguments[0] ** arguments[1] if name == "pow" else FUNCTIONS[name](*arguments)
        return Fraction(exact)
    return Fraction(FUNCTIONS[name](*map(float, arguments)))


def is_exact(name: str, arguments: list[Fraction]) -> bool:
    if name == "pow":
        return arguments[1].denominator == 1 and abs(arguments[1]) <= 64
    return name in ("times", "div", "abs", "min", "max")
