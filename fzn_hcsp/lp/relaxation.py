"""The linear relaxation of a model: sums, logic and arithmetic. Globals are in a module apart."""

import cython
from cython.cimports.fzn_hcsp.engine.types import Literal, Var, View, negated, opposite, within
from cython.cimports.fzn_hcsp.lp.global_relaxation import GlobalRelaxation
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.reduction import reduce
from cython.cimports.fzn_hcsp.lp.row_writer import RowWriter
from cython.cimports.fzn_hcsp.lp.types import RowKind
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Mode,
    Relation,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i64, i128, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables

MAX_NONZEROS = cython.declare(i64, 2000000)  # the constraints after so many are left out
TANGENTS = cython.declare(i64, 256)  # of a square; as lazy rows they cost little


def relax(variables: Variables, cost: Var) -> LinearProgram:
    """From a fixpoint at the root. It adds variables and clauses, which are yet to propagate."""
    program = LinearProgram(variables.engine.domains, cost)
    writer = RowWriter(variables, program)
    globals_ = GlobalRelaxation(writer)
    globals_.relax_all()  # first, so that literals can use the bits that they make
    for index in range(writer.model.constraints.size()):
        check_signals()
        if program.nonzeros < MAX_NONZEROS:
            _relax_builtin(writer, cython.address(writer.model.constraints[index]))
    globals_.relax_disequalities()
    writer.encoder.finish()
    reduce(program)
    return program


@cython.cfunc
@cython.exceptval(-1)
def _relax_builtin(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    relation = c.relation
    if Relation.EQ <= relation <= Relation.PLUS:
        _relax_comparison(writer, c)
    elif Relation.AND <= relation <= Relation.CLAUSE and relation != Relation.ARRAY_XOR:
        _relax_connective(writer, c)
    elif relation == Relation.SET_IN:
        _relax_membership(writer, c)
    elif relation == Relation.TIMES or (relation == Relation.MIN and _are_boolean(writer, c)):
        _relax_product(writer, c)
    elif relation in (Relation.DIV, Relation.MOD):
        _relax_division(writer, c)
    elif Relation.MIN <= relation <= Relation.ARRAY_MAX:
        _relax_extremum(writer, c)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_comparison(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    is_inequality: bool = c.relation in (Relation.LE, Relation.LT, Relation.LIN_LE)
    is_disequality: bool = c.relation in (Relation.NE, Relation.LIN_NE)
    if writer.is_literal(c.control) and _count_variables(writer, c) == 1:
        return 0  # it is what the literal means
    if c.relation in (Relation.EQ, Relation.NE) and _are_boolean(writer, c):
        return _relax_equivalence(writer, c)
    if is_disequality and c.mode == Mode.IMPLIED:
        return 0
    _load_difference(writer, c)
    total, control = writer.total, writer.variables.literal(c.control)
    if c.control == constant(1) and not is_disequality:
        writer.emit(not is_inequality, RowKind.CORE)
        return 0
    writer.emit_if(opposite(control) if is_disequality else control)
    total.negate()
    if not is_inequality:
        writer.emit_if(opposite(control) if is_disequality else control)
    elif c.mode == Mode.REIFIED:
        total.constant += 1
        writer.emit_if(opposite(control))
    total.clear()
    return 0


@cython.cfunc
def _count_variables(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> i64:
    count: i64 = 0
    for position in range(writer.model.arity(c)):
        array = writer.model.array(c, position)
        for index in range(array.size):
            count += is_variable(writer.model.item(array, index))
    return count


@cython.cfunc
def _are_boolean(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> bool:
    """Its first two arguments."""
    aliases, model = writer.variables.aliases, writer.model
    return aliases.is_boolean(model.scalar(c, 0)) and aliases.is_boolean(model.scalar(c, 1))


@cython.cfunc
@cython.exceptval(-1)
def _load_difference(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    """The left side less the right."""
    model = writer.model
    if Relation.LIN_EQ <= c.relation <= Relation.LIN_LE:
        coefficients, xs = model.array(c, 0), model.array(c, 1)
        for index in range(xs.size):
            writer.add_operand(payload(model.item(coefficients, index)), model.item(xs, index))
    else:
        writer.total.constant = c.relation == Relation.LT
        for position in range(model.arity(c) - 1):
            writer.add_operand(1, model.scalar(c, position))
    return writer.add_operand(-1, model.scalar(c, model.arity(c) - 1))


@cython.cfunc
@cython.exceptval(-1)
def _relax_equivalence(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    variables, model = writer.variables, writer.model
    p, q = variables.literal(model.scalar(c, 0)), variables.literal(model.scalar(c, 1))
    q, control = opposite(q) if c.relation == Relation.NE else q, variables.literal(c.control)
    clause = cython.declare(vector[Literal])
    for _ in range(1 + (c.mode == Mode.REIFIED)):
        for _ in range(2):
            clause.assign(1, opposite(control))
            clause.push_back(opposite(p))
            clause.push_back(q)
            writer.emit_clause(clause)
            p, q = opposite(p), opposite(q)
        q, control = opposite(q), opposite(control)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_connective(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    """An `and` is an `or` with everything negated, and with its implications the other way."""
    model, variables = writer.model, writer.variables
    is_and: bool = c.relation in (Relation.AND, Relation.ARRAY_AND)
    inputs, pair = cython.declare(vector[Literal]), cython.declare(vector[Literal])
    for position in range(model.arity(c)):
        array = model.array(c, position)
        is_negated: bool = is_and or (c.relation == Relation.CLAUSE and position == 1)
        for index in range(array.size):
            literal = variables.literal(model.item(array, index))
            inputs.push_back(opposite(literal) if is_negated else literal)
    output = opposite(variables.literal(c.control)) if is_and else variables.literal(c.control)
    for index in range(inputs.size() if c.mode == Mode.REIFIED or is_and else 0):
        pair.assign(1, output)
        pair.push_back(opposite(inputs[index]))
        writer.emit_clause(pair)
    inputs.push_back(opposite(output))
    return writer.emit_clause(inputs) if c.mode == Mode.REIFIED or not is_and else 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_membership(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    model, ends = writer.model, writer.model.array(c, 1)
    if not is_variable(c.control) or (writer.is_literal(c.control) and ends.size == 2):
        return 0
    x = writer.argument(c, 0)
    writer.add_operand(1, c.control)
    for index in range(0, ends.size, 2):
        lo, hi = payload(model.item(ends, index)), payload(model.item(ends, index + 1))
        writer.add_literal(-1, within(x, lo, hi))
    writer.emit(c.mode == Mode.REIFIED, RowKind.CORE)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_product(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.int:
    """McCormick's envelope: (x - a)(y - b) has a known sign, for each corner (a, b)."""
    d, model = writer.domains, writer.model
    for corner in range(4):
        a, b = _bound(writer, c, 0, corner & 1), _bound(writer, c, 1, corner >> 1)
        sign: i64 = -1 if corner in (0, 3) else 1
        writer.add_operand(sign, model.scalar(c, 2))
        writer.add_operand(-sign * b, model.scalar(c, 0))
        writer.add_operand(-sign * a, model.scalar(c, 1))
        writer.total.constant += cython.cast(i128, sign * a) * b
        writer.emit(False, RowKind.LAZY)
    if not writer.is_literal(model.scalar(c, 2)):
        writer.program.note_derived(writer.argument(c, 2).var)
    if model.scalar(c, 0) == model.scalar(c, 1) and not _are_boolean(writer, c):
        x, z = writer.argument(c, 0), writer.argument(c, 2)
        point = d.lb(x)
        while point < d.ub(x):  # (x - p)(x - p - 1) is never negative
            writer.emit_linear(
                2 * point + 1, x, -1, z, 0, z, cython.cast(i128, point) * (point + 1)
            )
            point += d.width(x.var) // TANGENTS + 1
    return 0


@cython.cfunc
def _bound(
    writer: RowWriter, c: cython.pointer[FlatConstraint], position: i64, is_upper: i64
) -> i64:
    operand = writer.model.scalar(c, position)
    if writer.is_literal(operand) and writer.variables.aliases.is_boolean(operand):
        return is_upper
    x = writer.variables.view(operand)
    return writer.domains.ub(x) if is_upper else writer.domains.lb(x)


@cython.cfunc
def _relax_division(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.void:
    """Of a dividend that is not negative, by a positive divisor."""
    d = writer.domains
    x, y, z = writer.argument(c, 0), writer.argument(c, 1), writer.argument(c, 2)
    if d.lb(x) < 0 or d.lb(y) < 1:
        return
    if c.relation == Relation.MOD:
        writer.emit_linear(1, z, -1, x, 0, y, 0)
        writer.emit_linear(1, z, -1, y, 0, x, -1)
    else:
        writer.emit_linear(d.lb(y), z, -1, x, 0, y, 0)
        writer.emit_linear(1, x, -d.ub(y), z, 0, y, d.ub(y) - 1)


@cython.cfunc
def _relax_extremum(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.void:
    """As a maximum: at least each item, and at most the highest floor plus all their rises."""
    d, items = writer.domains, cython.declare(vector[View])
    if c.relation in (Relation.ARRAY_MIN, Relation.ARRAY_MAX):
        result, items = writer.argument(c, 0), writer.arguments(c, 1)
    else:
        result = writer.argument(c, writer.model.arity(c) - 1)
        items.push_back(writer.argument(c, 0))
        items.push_back(negated(items[0]) if c.relation == Relation.ABS else writer.argument(c, 1))
    writer.program.note_derived(result.var)
    is_minimum: bool = c.relation in (Relation.MIN, Relation.ARRAY_MIN)
    result = negated(result) if is_minimum else result
    for index in range(items.size()):
        items[index] = negated(items[index]) if is_minimum else items[index]
        writer.emit_linear(1, items[index], -1, result, 0, result, 0)
    if c.relation == Relation.ABS:
        lo, hi = min(d.lb(items[0]), 0), max(d.ub(items[0]), 0)
        writer.emit_linear(
            hi - lo, result, -hi - lo, items[0], 0, result, cython.cast(i128, -2 * lo) * hi
        )
        return
    floor: i64 = -INFINITY
    for item in items:
        floor = max(floor, d.lb(item))
        writer.total.add_view(-1, View(item.var, item.offset - d.lb(item)))
    writer.total.add_view(1, View(result.var, result.offset - floor))
    writer.emit(False, RowKind.LAZY)
