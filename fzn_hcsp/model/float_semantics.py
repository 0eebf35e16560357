"""Whether values satisfy the float constraints of a model, within a tolerance.

docs/reference/floats.md states the same. Nothing here is shared with the code that finds solutions.
"""

import math
from collections.abc import Callable

from fzn_hcsp.model.floats import (
    CURVES,
    Conversion,
    FloatComparison,
    FloatConstraint,
    FloatElement,
    FloatFunction,
    FloatMember,
    FloatModel,
    FloatSolution,
)

FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, "log" if name == "ln" else name) for name in CURVES},
    "times": lambda x, y: x * y,
    "div": lambda x, y: x / y,
    "pow": math.pow,
    "abs": abs,
    "min": lambda *items: min(items),
    "max": lambda *items: max(items),
}


def fault_in(model: FloatModel, solution: FloatSolution, tolerance: float) -> str | None:
    """The first of the floats' domains and constraints that does not hold."""
    for x in model.variables:
        value = solution.value(x)
        if not (math.isfinite(value) and x.lo <= value <= x.hi):
            return f"the domain of float variable {x.number + 1}"
    for constraint in model.constraints:
        try:
            if _holds(constraint, solution, tolerance):
                continue
        except (ArithmeticError, ValueError):  # a function is undefined there, or overflows
            pass
        return f"the constraint on line {constraint.line}"
    return None


def _holds(c: FloatConstraint, solution: FloatSolution, tolerance: float) -> bool:
    value, integer = solution.value, solution.integers.value
    match c:
        case FloatComparison():
            summands = [a * value(x) for a, x in zip(c.coefficients, c.terms, strict=True)]
            is_true = bool(integer(c.control))
            return compares([*summands, -c.limit], c.comparison, is_true, tolerance)
        case FloatMember() if integer(c.control):
            x = value(c.term)
            return any(_is_near(min(max(x, lo), hi), x, tolerance) for lo, hi in c.ranges)
        case FloatMember():
            return not any(lo <= value(c.term) <= hi for lo, hi in c.ranges)
        case FloatFunction():
            exact = FUNCTIONS[c.name](*map(value, c.arguments))
        case Conversion():
            exact = integer(c.operand)
        case FloatElement():
            if not 1 <= integer(c.index) <= len(c.items):
                return False
            exact = value(c.items[integer(c.index) - 1])
    return _is_near(exact, value(c.result), tolerance)


def compares(summands: list[float], comparison: str, is_true: bool, tolerance: float) -> bool:
    """Of their sum with 0. What is strict gets no tolerance."""
    total = math.fsum(summands)
    allowed = tolerance * max(1, *map(abs, summands))
    if not math.isfinite(total):
        return False
    if comparison in ("eq", "ne"):
        return abs(total) <= allowed if (comparison == "eq") == is_true else total != 0
    excess = total if is_true else -total
    return excess <= allowed if (comparison == "le") == is_true else excess < 0


def _is_near(exact: float, found: float, tolerance: float) -> bool:
    return abs(exact - found) <= tolerance * max(1, abs(found))
