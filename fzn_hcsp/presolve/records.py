"""A model's constraints as Python objects, for reasoning about the few that have wide variables."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Mode,
    Operand,
    Relation,
    constant,
    is_variable,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32

from fzn_hcsp.model.registry import relation_of

OPEN_ENDS = {-INFINITY: -float("inf"), INFINITY: float("inf")}
COMPARISONS = {
    Relation.EQ: "=",
    Relation.LIN_EQ: "=",
    Relation.PLUS: "=",
    Relation.NE: "!=",
    Relation.LIN_NE: "!=",
    Relation.LE: "<=",
    Relation.LT: "<=",
    Relation.LIN_LE: "<=",
}
NAMES = {
    **COMPARISONS,
    Relation.TIMES: "times",
    Relation.DIV: "div",
    Relation.MOD: "mod",
    Relation.POW: "pow",
    Relation.ABS: "abs",
    Relation.MIN: "min",
    Relation.ARRAY_MIN: "min",
    Relation.MAX: "max",
    Relation.ARRAY_MAX: "max",
    Relation.ELEMENT: "element",
    Relation.SET_IN: "in",
    relation_of("all_different"): "all_different",
    relation_of("all_different_except"): "all_different",
    relation_of("cumulative"): "cumulative",
    relation_of("disjunctive"): "disjunctive",
    relation_of("table"): "table",
    relation_of("value_precede"): "value_precede",
    relation_of("lex_less_equal"): "lex",
    relation_of("lex_less"): "lex",
}
ONE = constant(1)


class ConstraintRecord:
    """A comparison compares `terms`, coefficients by operand, with zero; `ONE` is its constant.

    A minimum or maximum has the arguments (result, items). Any other has its relation's.
    """

    def __init__(self, index: int, line: int, name: str, control: int, is_reified: bool) -> None:
        self.index, self.line, self.name = index, line, name
        self.control, self.is_reified = control, is_reified
        self.arguments: list[list[int]] = []
        self.terms: dict[int, int] = {}

    def operands(self) -> list[int]:
        return [*self.terms, *[x for argument in self.arguments for x in argument]]


def read_constraint(model: FlatModel, index: i32) -> ConstraintRecord:
    c = cython.address(model.constraints[index])
    name = NAMES.get(c.relation, "")
    record = ConstraintRecord(index, c.line, name, c.control, c.mode == Mode.REIFIED)
    arguments = []
    for position in range(model.arity(c)):
        array = model.array(c, position)
        arguments.append([model.item(array, place) for place in range(array.size)])
    if c.relation in COMPARISONS:
        record.terms = _terms(c.relation, arguments)
    elif c.relation in (Relation.MIN, Relation.MAX):
        record.arguments = [arguments[2], arguments[0] + arguments[1]]
    else:
        record.arguments = arguments
    return record


def constraints_on_open_variables(model: FlatModel) -> list[ConstraintRecord]:
    found = []
    for index in range(model.constraints.size()):
        if _has_open_variable(model, cython.address(model.constraints[index])):
            found.append(read_constraint(model, index))
    return found


def open_variables(model: FlatModel) -> list[int]:
    """Those that lack a bound."""
    return [variable(n) for n in range(model.variables.size()) if _is_open(model, variable(n))]


def bounds_of(model: FlatModel, operand: Operand) -> tuple[int | float, int | float]:
    if not is_variable(operand):
        return payload(operand), payload(operand)
    lo, hi = model.variables[payload(operand)].lo, model.variables[payload(operand)].hi
    return OPEN_ENDS.get(lo, lo), OPEN_ENDS.get(hi, hi)


def without_constraints(model: FlatModel, dropped: set[int]) -> FlatModel:
    """A copy with nothing to optimise, show or follow."""
    rest = FlatModel()
    rest.variables = model.variables
    rest.operands = model.operands
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        if index not in dropped:
            rest.constraints.push_back(model.constraints[index])
            rest.constraints[rest.constraints.size() - 1].first_argument = rest.arguments.size()
            for position in range(model.arity(c)):
                rest.arguments.push_back(model.array(c, position))
    return rest


@cython.cfunc
def _terms(relation: i32, arguments: list[list[int]]) -> dict[int, int]:
    if relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE):
        pairs = [(x, payload(a)) for a, x in zip(arguments[0], arguments[1], strict=True)]
    else:
        pairs = [(argument[0], 1) for argument in arguments[: len(arguments) - 1]]
    pairs.append((arguments[len(arguments) - 1][0], -1))
    terms = {ONE: 1 if relation == Relation.LT else 0}
    for x, coefficient in pairs:
        if is_variable(x):
            terms[x] = terms.get(x, 0) + coefficient
        else:
            terms[ONE] += coefficient * payload(x)
    return {x: coefficient for x, coefficient in terms.items() if coefficient}


@cython.cfunc
def _is_open(model: FlatModel, operand: Operand) -> bool:
    if not is_variable(operand):
        return False
    domain = cython.address(model.variables[payload(operand)])
    return domain.lo == -INFINITY or domain.hi == INFINITY


@cython.cfunc
def _has_open_variable(model: FlatModel, c: cython.pointer[FlatConstraint]) -> bool:
    for position in range(model.arity(c)):
        array = model.array(c, position)
        for place in range(array.size):
            if _is_open(model, model.item(array, place)):
                return True
    return False
