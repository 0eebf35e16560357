"""The constraints that are clauses or parities."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    Guard,
    Literal,
    Var,
    at_least,
    opposite,
    within,
)
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Mode, Relation, payload
from cython.cimports.fzn_hcsp.native import INFINITY, i64, sort, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.propagators.linear.parity import post_parity


def post_connective(variables: Variables, c: cython.pointer[FlatConstraint]) -> cython.void:
    model = variables.model
    literals = cython.declare(vector[Literal])
    for position in range(model.arity(c)):
        array = model.array(c, position)
        for index in range(array.size):
            literal = variables.literal(model.item(array, index))
            is_negative: bool = c.relation == Relation.CLAUSE and position == 1
            literals.push_back(opposite(literal) if is_negative else literal)
    _post_gate(variables, c, literals, c.relation in (Relation.AND, Relation.ARRAY_AND))


def post_boolean_comparison(variables: Variables, c: cython.pointer[FlatConstraint]) -> cython.int:
    """EQ, NE, LE or LT between two operands that are 0 or 1."""
    left, right = variables.model.scalar(c, 0), variables.model.scalar(c, 1)
    if c.relation in (Relation.LE, Relation.LT):
        literals = cython.declare(vector[Literal])
        literals.push_back(opposite(variables.literal(left)))
        literals.push_back(variables.literal(right))
        _post_gate(variables, c, literals, c.relation == Relation.LT)
        return 0
    if c.mode == Mode.REIFIED:
        guards = cython.declare(vector[Guard])
        guards.push_back(variables.guard(left))
        guards.push_back(variables.guard(right))
        guards.push_back(variables.guard(c.control) ^ (c.relation == Relation.NE))
        return _post_odd(variables.engine, ALWAYS, guards)
    unless, p, q = variables.literal(c.control), variables.literal(left), variables.literal(right)
    q = opposite(q) if c.relation == Relation.NE else q
    variables.engine.require_any(opposite(unless), opposite(p), q)
    variables.engine.require_any(opposite(unless), p, opposite(q))
    return 0


def post_xor(variables: Variables, c: cython.pointer[FlatConstraint]) -> cython.int:
    engine, array = variables.engine, variables.model.array(c, 0)
    guards = cython.declare(vector[Guard])
    for index in range(array.size):
        guards.push_back(variables.guard(variables.model.item(array, index)))
    control = variables.guard(c.control)
    if c.mode == Mode.IMPLIED:
        return _post_odd(engine, control, guards)
    guards.push_back(control ^ 1)
    return _post_odd(engine, ALWAYS, guards)


def post_set_in(variables: Variables, c: cython.pointer[FlatConstraint]) -> cython.void:
    model, clauses, d = variables.model, variables.engine.clauses, variables.engine.domains
    x, ends = variables.view(model.scalar(c, 0)), model.array(c, 1)
    control = variables.literal(c.control)
    clauses.disjoin(opposite(control))
    for index in range(0, ends.size, 2):
        lo, hi = payload(model.item(ends, index)), payload(model.item(ends, index + 1))
        clauses.disjoin(within(x, lo, hi))
    clauses.add(d)
    if c.mode == Mode.REIFIED:
        clauses.disjoin(control)
        gap: i64 = -INFINITY
        for index in range(0, ends.size, 2):
            clauses.disjoin(within(x, gap, payload(model.item(ends, index)) - 1))
            gap = payload(model.item(ends, index + 1)) + 1
        clauses.disjoin(at_least(x, gap))
        clauses.add(d)


@cython.cfunc
def _post_gate(
    variables: Variables, c: cython.pointer[FlatConstraint], inputs: vector[Literal], is_and: bool
) -> cython.void:
    """An `and` is an `or` with everything negated, and with its implications the other way."""
    engine = variables.engine
    output = variables.literal(c.control)
    if is_and:
        output = opposite(output)
        for index in range(inputs.size()):
            inputs[index] = opposite(inputs[index])
    if c.mode == Mode.REIFIED or not is_and:
        engine.clauses.disjoin(opposite(output))
        for literal in inputs:
            engine.clauses.disjoin(literal)
        engine.clauses.add(engine.domains)
    if c.mode == Mode.REIFIED or is_and:
        for literal in inputs:
            engine.require_either(opposite(literal), output)


@cython.cfunc
@cython.exceptval(-1)
def _post_odd(engine: Engine, condition: Guard, guards: vector[Guard]) -> cython.int:
    """If `condition` holds, so does an odd number of the guards. A repeated variable cancels."""
    bits = cython.declare(vector[Var])
    is_odd = True
    sort(guards.begin(), guards.end())
    for guard in guards:
        if guard & 1 == 0:
            is_odd = not is_odd
        if not bits.empty() and bits.back() == guard & ~1:
            bits.pop_back()
        elif guard > 1:
            bits.push_back(guard & ~1)
    post_parity(engine, condition, bits, is_odd)
    return 0
