"""Posts the global constraints, alldifferent apart."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    View,
    equals,
    guard_literal,
    opposite,
    shifted,
    within,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Consistency, FlatConstraint, Relation, payload
from cython.cimports.fzn_hcsp.native import check_signals, i32, i64, vector
from cython.cimports.fzn_hcsp.posting.alldifferent import post_all_different
from cython.cimports.fzn_hcsp.posting.tables import post_regular, post_table
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.propagators.graph.circuit import post_tour
from cython.cimports.fzn_hcsp.propagators.ordering.lex import post_lex
from cython.cimports.fzn_hcsp.propagators.ordering.value_precedence import post_value_precede
from cython.cimports.fzn_hcsp.propagators.scheduling.cumulative import post_cumulative
from cython.cimports.fzn_hcsp.propagators.scheduling.disjunctive import post_disjunctive

from fzn_hcsp.model.errors import InternalError


def post_global(
    variables: Variables, c: cython.pointer[FlatConstraint], by_obstacles: bool
) -> cython.int:
    """`by_obstacles` says how the alldifferent within a permutation is explained."""
    engine, model = variables.engine, variables.model
    if c.relation == Relation.VALUE_PRECEDE:
        earlier, later = _constant(model, c, 0), _constant(model, c, 1)
        return post_value_precede(engine, earlier, later, variables.views(model.array(c, 2)))
    xs = variables.views(model.array(c, 0))
    if c.relation == Relation.TABLE:
        return post_table(engine, xs, _constants(model, c, 1))
    if c.relation in (Relation.CIRCUIT, Relation.SUBCIRCUIT):
        return _post_circuit(
            engine, c, _count_from_zero(engine, xs, _constant(model, c, 1)), by_obstacles
        )
    ys = variables.views(model.array(c, 1))
    if c.relation == Relation.CUMULATIVE:
        demands, capacity = variables.views(model.array(c, 2)), variables.view(model.scalar(c, 3))
        return post_cumulative(engine, xs, ys, demands, capacity)
    if c.relation == Relation.DISJUNCTIVE:
        return post_disjunctive(engine, xs, ys, c.consistency == Consistency.DEFAULT)
    if c.relation == Relation.REGULAR:
        return post_regular(engine, xs, ys, _constant(model, c, 2), _constants(model, c, 3))
    if c.relation == Relation.INVERSE:
        xs = _count_from_zero(engine, xs, _constant(model, c, 3))
        _channel(engine, xs, _count_from_zero(engine, ys, _constant(model, c, 2)))
        return post_all_different(engine, xs, c.consistency, by_obstacles)
    if c.relation in (Relation.LEX_LE, Relation.LEX_LT):
        return post_lex(engine, xs, ys, c.relation == Relation.LEX_LT)
    raise InternalError(f"nothing posts relation {c.relation}")


@cython.cfunc
def _constant(model: FlatModel, c: cython.pointer[FlatConstraint], position: i32) -> i64:
    return payload(model.scalar(c, position))


@cython.cfunc
def _constants(model: FlatModel, c: cython.pointer[FlatConstraint], position: i32) -> vector[i64]:
    values = cython.declare(vector[i64])
    array = model.array(c, position)
    for index in range(array.size):
        values.push_back(payload(model.item(array, index)))
    return values


@cython.cfunc
def _count_from_zero(engine: Engine, xs: vector[View], first: i64) -> vector[View]:
    """Of a permutation: views from 0, and confined to as many values as there are of them."""
    for index in range(xs.size()):
        xs[index] = shifted(xs[index], -first)
        engine.require(within(xs[index], 0, xs.size() - 1))
    return xs


@cython.cfunc
@cython.exceptval(-1)
def _post_circuit(
    engine: Engine, c: cython.pointer[FlatConstraint], successors: vector[View], by_obstacles: bool
) -> cython.int:
    for node in range(successors.size() if c.relation == Relation.CIRCUIT else 0):
        engine.require(opposite(equals(successors[node], node)))
    if engine.domains.failed:
        return 0
    post_all_different(engine, successors, c.consistency, by_obstacles)
    return post_tour(engine, successors)


@cython.cfunc
@cython.exceptval(-1)
def _channel(engine: Engine, f: vector[View], g: vector[View]) -> cython.int:
    """f[i] = j exactly when g[j] = i: two binary signed clauses."""
    if f.size() != g.size():
        engine.require(guard_literal(ALWAYS ^ 1))
    for i in range(f.size()):
        check_signals()
        for j in range(g.size()):
            engine.require_either(opposite(equals(f[i], j)), equals(g[j], i))
            engine.require_either(equals(f[i], j), opposite(equals(g[j], i)))
    return 0
