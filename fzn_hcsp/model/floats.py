"""A model with floats: an integer model, and the float variables and constraints beside it.

Integers and Booleans are operands of the integer model. A *term* is a float variable or a constant.
"""

from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution

CURVES = (  # the functions of one argument, but for `abs`
    *("sqrt", "exp", "ln", "log2", "log10"),
    *("sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
)


@dataclass(eq=False, slots=True)
class FloatVariable:
    number: int
    lo: float = -inf
    hi: float = inf


Term = FloatVariable | float


@dataclass(slots=True)
class FloatComparison:
    """`control` is true just if the sum compares so with `limit`: by eq, ne, le or lt."""

    coefficients: list[float]
    terms: list[Term]
    comparison: str
    limit: float
    control: int
    line: int


@dataclass(slots=True)
class FloatMember:
    """`control` is true just if the term lies in one of the ranges."""

    term: Term
    ranges: list[tuple[float, float]]
    control: int
    line: int


@dataclass(slots=True)
class FloatFunction:
    """`name` is times, div, pow, abs, min, max, or one of CURVES."""

    name: str
    arguments: list[Term]
    result: Term
    line: int


@dataclass(slots=True)
class Conversion:
    operand: int
    result: Term
    line: int


@dataclass(slots=True)
class FloatElement:
    """`index` counts from 1."""

    index: int
    items: list[Term]
    result: Term
    line: int


FloatConstraint = FloatComparison | FloatMember | FloatFunction | Conversion | FloatElement


@dataclass(slots=True)
class FloatOutput:
    """It comes after so many of the integer model's outputs. `shape` is as in `Output`."""

    name: str
    terms: list[Term]
    shape: list[tuple[int, int]] | None
    position: int


@dataclass(slots=True)
class FloatPhase:
    """A `float_search`. It comes after so many of the integer model's phases."""

    variables: list[FloatVariable]
    selection: str
    choice: str
    position: int


class FloatModel:
    """The direction is that of `integers`, and so is the objective if there is none here."""

    def __init__(self, integers: "FlatModel") -> None:
        self.integers = integers
        self.variables: list[FloatVariable] = []
        self.constraints: list[FloatConstraint] = []
        self.objective: Term | None = None
        self.outputs: list[FloatOutput] = []
        self.phases: list[FloatPhase] = []
        self.warm_start: dict[FloatVariable, float] = {}

    @property
    def direction(self) -> int:
        return self.integers.direction

    def new_variable(self, lo: float = -inf, hi: float = inf) -> FloatVariable:
        self.variables.append(FloatVariable(len(self.variables), lo, hi))
        return self.variables[-1]

    def shown_variables(self) -> list[FloatVariable]:
        return variables_in([term for output in self.outputs for term in output.terms])

    def objective_in(self, solution: "FloatSolution") -> float:
        if self.objective is None:
            return solution.integers.value(self.integers.objective)
        return solution.value(self.objective)


@dataclass(slots=True)
class FloatSolution:
    integers: "Solution"
    floats: list[float]  # by number

    def value(self, term: Term) -> float:
        return self.floats[term.number] if isinstance(term, FloatVariable) else term


def variables_in(terms: list[Term]) -> list[FloatVariable]:
    """Each once."""
    return list(dict.fromkeys(term for term in terms if isinstance(term, FloatVariable)))


def terms_of(constraint: FloatConstraint) -> list[Term]:
    match constraint:
        case FloatComparison():
            return constraint.terms
        case FloatMember():
            return [constraint.term]
        case FloatFunction():
            return [*constraint.arguments, constraint.result]
        case Conversion():
            return [constraint.result]
        case FloatElement():
            return [*constraint.items, constraint.result]
