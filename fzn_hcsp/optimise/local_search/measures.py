"""How far each kind of constraint is from holding. Values lie within ±2^30, so none overflows."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.ranges import in_set
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Operand,
    Relation,
    Span,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, vector
from cython.cimports.fzn_hcsp.optimise.local_search.types import Gauge, Measure, Occurrence

from fzn_hcsp.model.registry import relation_of

ALL_DIFFERENT = cython.declare(i32, relation_of("all_different"))
TABLE = cython.declare(i32, relation_of("table"))
MAX_MAGNITUDE = cython.declare(i64, 1 << 30)  # of a value, and of a sum's coefficients together
MAX_CELLS = cython.declare(i32, 1000)  # of a table, which is read whole


def gauge_of(
    model: FlatModel, c: cython.pointer[FlatConstraint], scope: cython.pointer[vector[Occurrence]]
) -> Gauge:
    """As if every variable were 0. Lists the variables but for the control."""
    gauge = Gauge(0, 0, 0, 0, 1, _measure_of(model, c), NONE, 0, 0, NONE, False)
    magnitude: f64 = 0
    for position in range(_is_weighted(c), model.arity(c)):
        array = model.array(c, position)
        for place in range(array.size):
            operand, coefficient = model.item(array, place), _coefficient(model, c, position, place)
            magnitude += abs(coefficient)
            if max(magnitude, _magnitude(model, operand)) > MAX_MAGNITUDE:
                gauge.measure = Measure.UNMEASURED
                return gauge
            if is_variable(operand):
                scope.push_back(Occurrence(coefficient, payload(operand)))
            elif gauge.measure != Measure.REPEATS:
                gauge.total += coefficient * payload(operand)
    _set_range(model, c, cython.address(gauge))
    return gauge


@cython.cfunc
def _magnitude(model: FlatModel, operand: Operand) -> i64:
    if not is_variable(operand):
        return abs(payload(operand))
    return max(-model.variables[payload(operand)].lo, model.variables[payload(operand)].hi)


@cython.cfunc
def _is_weighted(c: cython.pointer[FlatConstraint]) -> bool:
    return Relation.LIN_EQ <= c.relation <= Relation.LIN_LE


@cython.cfunc
def _measure_of(model: FlatModel, c: cython.pointer[FlatConstraint]) -> i32:
    relation = c.relation
    if relation in (Relation.NE, Relation.LIN_NE):
        return Measure.SUM_OUTSIDE
    if relation == Relation.ARRAY_XOR:
        return Measure.SUM_ODD
    if relation <= Relation.PLUS or Relation.AND <= relation <= Relation.CLAUSE:
        return Measure.SUM_WITHIN
    if relation == Relation.SET_IN:
        return Measure.MEMBERSHIP
    if relation < Relation.SET_IN and relation != Relation.POW:
        return Measure.FUNCTION
    if relation == TABLE and model.array(c, 1).size <= MAX_CELLS:
        return Measure.ROWS
    return Measure.REPEATS if relation == ALL_DIFFERENT else Measure.UNMEASURED


@cython.cfunc
def _coefficient(
    model: FlatModel, c: cython.pointer[FlatConstraint], position: i32, place: i32
) -> i64:
    """A comparison's total is its left side less its right, and a clause's likewise."""
    if _is_weighted(c) and position == 1:
        return payload(model.item(model.array(c, 0), place))
    has_sides: bool = c.relation <= Relation.PLUS or c.relation == Relation.CLAUSE
    return -1 if has_sides and position == model.arity(c) - 1 else 1


@cython.cfunc
def _set_range(
    model: FlatModel, c: cython.pointer[FlatConstraint], gauge: cython.pointer[Gauge]
) -> cython.void:
    relation = c.relation
    if relation in (Relation.LE, Relation.LT, Relation.LIN_LE):
        gauge.lo, gauge.hi = -INFINITY, -1 if relation == Relation.LT else 0
    elif relation in (Relation.AND, Relation.ARRAY_AND):
        gauge.lo, gauge.hi = 2 if relation == Relation.AND else model.array(c, 0).size, INFINITY
    elif relation in (Relation.OR, Relation.ARRAY_OR):
        gauge.lo, gauge.hi = 1, INFINITY
    elif relation == Relation.CLAUSE:
        gauge.lo, gauge.hi = 1 - model.array(c, 1).size, INFINITY


def result_of(model: FlatModel, c: cython.pointer[FlatConstraint]) -> Operand:
    """Of a function."""
    is_first: bool = c.relation in (Relation.ARRAY_MIN, Relation.ARRAY_MAX)
    return model.scalar(c, 0 if is_first else model.arity(c) - 1)


def function_value(model: FlatModel, c: cython.pointer[FlatConstraint], values: Solution) -> i64:
    """INFINITY where it has none."""
    relation = c.relation
    if relation in (Relation.ARRAY_MIN, Relation.ARRAY_MAX):
        return _extreme(
            model, model.array(c, 1), 1 if relation == Relation.ARRAY_MAX else -1, values
        )
    x = values.value(model.scalar(c, 0))
    if relation == Relation.ABS:
        return abs(x)
    if relation == Relation.ELEMENT:
        items = model.array(c, 1)
        return values.value(model.item(items, x - 1)) if 1 <= x <= items.size else INFINITY
    y = values.value(model.scalar(c, 1))
    if relation in (Relation.DIV, Relation.MOD):
        return INFINITY if y == 0 else x // y if relation == Relation.DIV else x % y
    return (
        x * y
        if relation == Relation.TIMES
        else min(x, y)
        if relation == Relation.MIN
        else max(x, y)
    )


@cython.cfunc
def _extreme(model: FlatModel, items: Span, sign: i64, values: Solution) -> i64:
    best: i64 = -INFINITY
    for place in range(items.size):
        best = max(best, sign * values.value(model.item(items, place)))
    return sign * best if items.size else INFINITY


def distance(
    model: FlatModel,
    c: cython.pointer[FlatConstraint],
    gauge: cython.pointer[Gauge],
    values: Solution,
) -> i64:
    """0 just if the relation holds."""
    if gauge.measure == Measure.SUM_WITHIN:
        return max(gauge.lo - gauge.total, gauge.total - gauge.hi, 0)
    if gauge.measure == Measure.SUM_OUTSIDE:
        return gauge.total == 0
    if gauge.measure == Measure.SUM_ODD:
        return 1 - (gauge.total & 1)
    if gauge.measure == Measure.REPEATS:
        return gauge.total
    if gauge.measure == Measure.MEMBERSHIP:
        return not in_set(model, model.array(c, 1), values.value(model.scalar(c, 0)))
    if gauge.measure == Measure.ROWS:
        return _nearest_row(model, model.array(c, 0), model.array(c, 1), values)
    value = function_value(model, c, values)
    return 1 if value == INFINITY else abs(value - values.value(result_of(model, c)))


@cython.cfunc
def _nearest_row(model: FlatModel, xs: Span, cells: Span, values: Solution) -> i64:
    fewest = xs.size
    for row in range(cells.size // xs.size):
        misses: i32 = 0
        for column in range(xs.size):
            cell = payload(model.item(cells, row * xs.size + column))
            misses += values.value(model.item(xs, column)) != cell
        fewest = min(fewest, misses)
    return fewest
