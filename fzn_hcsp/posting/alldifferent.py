"""Chooses the propagators of an alldifferent, by its annotation and its domains."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import View, shifted, within
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Consistency, FlatConstraint, payload
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.propagators.alldifferent.hall_intervals import post_hall_intervals
from cython.cimports.fzn_hcsp.propagators.alldifferent.regin import post_regin
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import Stretch
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_elimination import (
    post_value_elimination,
)
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_graph import ValueGraph

# The most cells, items times values, that a value graph may have.
MAX_CELLS = cython.declare(i64, 1048576)
MAX_CELLS_IF_ASKED = cython.declare(i64, 2097152)
MAX_COLUMNS = cython.declare(i64, 4096)
MAX_COLUMNS_IF_ASKED = cython.declare(i64, 65536)
MAX_HALL_ITEMS = cython.declare(i64, 8192)  # a sweep is quadratic at worst


def post_distinct(
    variables: Variables, c: cython.pointer[FlatConstraint], by_obstacles: bool
) -> cython.int:
    items = variables.views(variables.model.array(c, 0))
    excepted = _excepted_values(variables.model, c)
    return _post(variables.engine, items, excepted, c.consistency, by_obstacles)


def post_all_different(
    engine: Engine, items: vector[View], consistency: i32, by_obstacles: bool
) -> cython.int:
    excepted = cython.declare(vector[Stretch])
    return _post(engine, items, excepted, consistency, by_obstacles)


def count_from_zero(engine: Engine, xs: vector[View], first: i64) -> vector[View]:
    """Of a permutation: views from 0, and confined to as many values as there are of them."""
    for index in range(xs.size()):
        xs[index] = shifted(xs[index], -first)
        engine.require(within(xs[index], 0, xs.size() - 1))
    return xs


@cython.cfunc
@cython.exceptval(-1)
def _post(
    engine: Engine,
    items: vector[View],
    excepted: vector[Stretch],
    consistency: i32,
    by_obstacles: bool,
) -> cython.int:
    """Unless a consistency is asked for, the second layer is budgeted."""
    d = engine.domains
    eliminator = post_value_elimination(engine, items, excepted)
    _confine_repeats(engine, items, excepted)
    graph: ValueGraph = ValueGraph.__new__(ValueGraph)
    for x in items:
        if not d.is_fixed(x):
            graph.items.push_back(x)
    if consistency == Consistency.VALUE or graph.items.size() <= 2:
        return 0
    is_budgeted: bool = consistency == Consistency.DEFAULT
    if consistency != Consistency.BOUNDS or not excepted.empty():
        _list_values(d, graph, _column_limit(graph.items.size(), is_budgeted))
    if not graph.values.empty():
        graph.arrange(excepted)
        return post_regin(engine, graph, eliminator, by_obstacles, is_budgeted)
    if excepted.empty() and items.size() <= MAX_HALL_ITEMS:
        post_hall_intervals(engine, items, is_budgeted)
    return 0


@cython.cfunc
def _precedes(x: View, y: View) -> bool:
    return x.var < y.var or (x.var == y.var and x.offset < y.offset)


@cython.cfunc
def _confine_repeats(engine: Engine, items: vector[View], excepted: vector[Stretch]) -> cython.void:
    """An item that occurs twice can only take an excepted value."""
    for index in range(items.size()):
        if engine.domains.is_fixed(items[index]):
            items[index] = View(0, engine.domains.ub(items[index]))
    sort_by(items.begin(), items.end(), _precedes)
    for index in range(1, items.size()):
        if not _precedes(items[index - 1], items[index]):
            for stretch in excepted:
                engine.clauses.disjoin(within(items[index], stretch.lo, stretch.hi))
            engine.clauses.add(engine.domains)


@cython.cfunc
def _excepted_values(model: FlatModel, c: cython.pointer[FlatConstraint]) -> vector[Stretch]:
    stretches = cython.declare(vector[Stretch])
    if model.arity(c) > 1:
        ends = model.array(c, 1)
        for index in range(0, ends.size, 2):
            lo, hi = payload(model.item(ends, index)), payload(model.item(ends, index + 1))
            stretches.push_back(Stretch(lo, hi))
    return stretches


@cython.cfunc
def _column_limit(rows: i64, is_default: bool) -> i64:
    if is_default:
        return min(MAX_COLUMNS, MAX_CELLS // rows)
    return min(MAX_COLUMNS_IF_ASKED, MAX_CELLS_IF_ASKED // rows)


@cython.cfunc
@cython.exceptval(-1)
def _list_values(d: Domains, graph: ValueGraph, limit: i64) -> cython.int:
    """Gives the graph its values, or none if they are too many. Small gaps are filled."""
    lowest: i64 = INFINITY
    highest: i64 = -INFINITY
    edges: i64 = 0
    for x in graph.items:
        if d.size(x) > limit:
            return 0
        lowest, highest = min(lowest, d.lb(x)), max(highest, d.ub(x))
        edges += d.size(x)
    if highest - lowest < min(limit, 64 + edges):
        for value in range(lowest, highest + 1):
            graph.values.push_back(value)
        return 0
    for x in graph.items:
        check_signals()
        _merge_values(d, x, cython.address(graph.values))
        if graph.values.size() > limit:
            graph.values.clear()
            break
    return 0


@cython.cfunc
def _merge_values(d: Domains, x: View, values: cython.pointer[vector[i64]]) -> cython.void:
    merged = cython.declare(vector[i64])
    value = d.lb(x)
    for index in range(values.size()):
        known = values.data()[index]
        while value <= known:
            if value < known:
                merged.push_back(value)
            value = d.next_value(x, value + 1)
        merged.push_back(known)
    while value != INFINITY:
        merged.push_back(value)
        value = d.next_value(x, value + 1)
    values.swap(merged)
