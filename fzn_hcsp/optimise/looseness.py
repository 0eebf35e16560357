"""Guesses, from the kinds of a model's constraints, how little of it the LP would capture."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Relation,
    Span,
    constant,
    is_variable,
)
from cython.cimports.fzn_hcsp.native import f64, i32, i64
from cython.cimports.fzn_hcsp.optimise.objective import objective_as_sum
from cython.cimports.fzn_hcsp.search.search import Search

from fzn_hcsp.model.registry import relation_of

ALL_DIFFERENT = cython.declare(i32, relation_of("all_different"))
CIRCUIT = cython.declare(i32, relation_of("circuit"))
INVERSE = cython.declare(i32, relation_of("inverse"))
TABLE = cython.declare(i32, relation_of("table"))
BARELY = cython.declare(f64, 0.001)  # but enough for an objective of few terms to count
PARTLY = cython.declare(f64, 0.25)
DELAY_PER_LOOSENESS = cython.declare(f64, 40)
FEW_TERMS = cython.declare(i32, 4)  # such an objective is mostly a maximum, which the LP spreads
DELAY_FOR_FEW_TERMS = cython.declare(f64, 8)
MAX_DELAY = cython.declare(f64, 50)


def slices_before_lp(search: Search, least: i64) -> i64:
    """A linear model waits the least."""
    model = search.model
    looseness: f64 = 0
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        looseness += _looseness(model, c) / model.constraints.size()
    delay = 1 + DELAY_PER_LOOSENESS * looseness
    if looseness > 0 and len(objective_as_sum(search)[0]) < FEW_TERMS:
        delay *= DELAY_FOR_FEW_TERMS
    return cython.cast(i64, least * min(delay, MAX_DELAY))


@cython.cfunc
def _looseness(model: FlatModel, c: cython.pointer[FlatConstraint]) -> f64:
    """From 0, if its rows are those that an integer program would have, to 1."""
    is_conditional: bool = c.control != constant(1)
    if c.relation <= Relation.LT and not (
        is_variable(model.scalar(c, 0)) and is_variable(model.scalar(c, 1))
    ):
        return 0
    if c.relation <= Relation.LIN_LE:
        return 1 if is_conditional else PARTLY * (c.relation in (Relation.NE, Relation.LIN_NE))
    if c.relation in (Relation.CLAUSE, Relation.ARRAY_OR, Relation.OR):
        return PARTLY * is_conditional
    if c.relation == Relation.ELEMENT:
        return PARTLY * _has_integer_variable(model, model.array(c, 1))
    if c.relation in (Relation.PLUS, Relation.SET_IN):
        return 0
    if c.relation in (ALL_DIFFERENT, CIRCUIT, INVERSE):
        return BARELY
    if c.relation in (Relation.DIV, Relation.MOD, Relation.POW, Relation.ARRAY_XOR):
        return 1
    return PARTLY if c.relation < Relation.SET_IN or c.relation == TABLE else 1


@cython.cfunc
def _has_integer_variable(model: FlatModel, operands: Span) -> bool:
    for place in range(operands.size):
        operand = model.item(operands, place)
        if is_variable(operand):
            domain = model.variables[operand >> 1]
            if domain.lo < 0 or domain.hi > 1:
                return True
    return False
