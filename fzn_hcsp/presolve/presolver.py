"""Finds the glue in a model: constraints that only give a second name to something.

The model is left as it is. The values of the variables that a user can see are all preserved.
"""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Mode,
    Operand,
    Relation,
    Span,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import check_signals, i8, i32, vector
from cython.cimports.fzn_hcsp.presolve.aliases import Aliases
from cython.cimports.fzn_hcsp.presolve.duplicates import first_of_their_kind

MANY = cython.declare(i32, 2)  # counts stop here


@cython.cclass
class Presolve:
    model: FlatModel
    aliases: Aliases
    is_absorbed: vector[i8]  # by constraint: the aliases imply it
    is_definition: vector[i8]  # by constraint: its control may stand for a test of one variable
    wanted: vector[i32]  # by variable: the uses that its being false could violate
    demanding: vector[i32]  # and those that its being true could

    def __init__(self, model: FlatModel, merges_duplicates: bool) -> None:
        self.model = model
        self.aliases = Aliases(model)
        self.wanted.resize(model.variables.size())
        self.demanding.resize(model.variables.size())
        _pin_visible(self)
        for index in range(model.constraints.size()):
            check_signals()
            _count_uses(self, cython.address(model.constraints[index]))
            self.is_absorbed.push_back(_join(self, cython.address(model.constraints[index])))
        if merges_duplicates:
            _absorb_duplicates(self)
        for index in range(model.constraints.size()):
            c = cython.address(model.constraints[index])
            self.is_definition.push_back(not self.is_absorbed[index] and _defines(self, c))
        for index in range(model.constraints.size()):
            if _join_alternatives(self, cython.address(model.constraints[index])):
                self.is_absorbed[index] = True


@cython.cfunc
def _use(presolve: Presolve, operand: Operand, wanted: i32, demanding: i32) -> cython.void:
    if is_variable(operand):
        number = payload(operand)
        presolve.wanted[number] = min(presolve.wanted[number] + wanted, MANY)
        presolve.demanding[number] = min(presolve.demanding[number] + demanding, MANY)


@cython.cfunc
def _pin_visible(presolve: Presolve) -> None:
    model = presolve.model
    _use(presolve, model.objective, MANY, MANY)
    for operands in [output.operands for output in model.outputs] + model.plan.mentioned():
        for operand in operands:
            _use(presolve, operand, MANY, MANY)


@cython.cfunc
def _count_uses(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> cython.void:
    model = presolve.model
    is_one_way: bool = c.mode == Mode.IMPLIED or c.control == constant(1)
    _use(presolve, c.control, 0 if is_one_way else MANY, 1 if is_one_way else MANY)
    is_monotone: bool = is_one_way and c.relation in (
        Relation.AND,
        Relation.OR,
        Relation.ARRAY_AND,
        Relation.ARRAY_OR,
        Relation.CLAUSE,
    )
    for position in range(model.arity(c)):
        array = model.array(c, position)
        is_negative: bool = c.relation == Relation.CLAUSE and position == 1
        for index in range(array.size):
            if is_monotone:
                _use(presolve, model.item(array, index), not is_negative, is_negative)
            else:
                _use(presolve, model.item(array, index), MANY, MANY)


@cython.cfunc
def _absorb_duplicates(presolve: Presolve) -> None:
    """Of constraints that say the same, one is enough. Two that are reified share their control."""
    model = presolve.model
    originals = first_of_their_kind(model)
    for index in range(model.constraints.size()):
        c, original = model.constraints[index], model.constraints[originals[index]]
        if originals[index] != index and not presolve.is_absorbed[index]:
            presolve.is_absorbed[index] = c.control == original.control or (
                c.mode == Mode.REIFIED and presolve.aliases.join(c.control, 1, original.control, 0)
            )


@cython.cfunc
def _join(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> bool:
    model, aliases = presolve.model, presolve.aliases
    if c.control != constant(1):
        return False
    if c.relation == Relation.EQ:
        return aliases.join(model.scalar(c, 1), 1, model.scalar(c, 0), 0)
    if c.relation == Relation.NE:
        x, y = model.scalar(c, 0), model.scalar(c, 1)
        return aliases.is_boolean(x) and aliases.is_boolean(y) and aliases.join(y, -1, x, 1)
    if c.relation == Relation.PLUS:
        x, y = model.scalar(c, 0), model.scalar(c, 1)
        if is_variable(y):
            x, y = y, x
        return not is_variable(y) and aliases.join(model.scalar(c, 2), 1, x, payload(y))
    return c.relation == Relation.LIN_EQ and _join_equation(presolve, c)


@cython.cfunc
def _join_equation(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> bool:
    model = presolve.model
    coefficients, xs, total = model.array(c, 0), model.array(c, 1), model.scalar(c, 2)
    if xs.size != 2 or is_variable(total):
        return False
    a, b = payload(model.item(coefficients, 0)), payload(model.item(coefficients, 1))
    if a == 0 or abs(a) != abs(b) or payload(total) % b != 0:
        return False
    return presolve.aliases.join(model.item(xs, 1), -a // b, model.item(xs, 0), payload(total) // b)


@cython.cfunc
def _defines(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> bool:
    """`b -> test` may become `b <-> test` if nothing else could object to b being true."""
    if not is_variable(c.control) or not _tests_one_integer(presolve, c):
        return False
    if c.mode == Mode.IMPLIED and presolve.demanding[payload(c.control)] != 1:
        return False
    _use(presolve, c.control, MANY, MANY)
    return True


@cython.cfunc
def _tests_one_integer(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> bool:
    model = presolve.model
    if c.relation == Relation.SET_IN and model.array(c, 1).size != 2:
        return False
    variables: i32 = 0
    for position in range(model.arity(c)):
        array = model.array(c, position)
        for index in range(array.size):
            operand = model.item(array, index)
            if is_variable(operand):
                root = presolve.aliases.find(payload(operand)).root
                variables += 1
                if variables > 1 or presolve.aliases.hi[root] - presolve.aliases.lo[root] < 2:
                    return False
    return variables == 1


@cython.cfunc
def _join_alternatives(presolve: Presolve, c: cython.pointer[FlatConstraint]) -> bool:
    """In `p or q`, q may become `not p` if nothing else could object to q being false."""
    model = presolve.model
    if c.control != constant(1) or c.relation not in (Relation.ARRAY_OR, Relation.CLAUSE):
        return False
    pair: Span = model.array(c, 0)
    if pair.size != 2 or (c.relation == Relation.CLAUSE and model.array(c, 1).size > 0):
        return False
    for side in range(2):
        p, q = model.item(pair, side), model.item(pair, 1 - side)
        if is_variable(q) and presolve.wanted[payload(q)] == 1 and _is_free(presolve, q):
            if presolve.aliases.join(q, -1, p, 1):
                _use(presolve, p, MANY, MANY)
                _use(presolve, q, MANY, MANY)
                return True
    return False


@cython.cfunc
def _is_free(presolve: Presolve, operand: Operand) -> bool:
    declared = presolve.model.variables[payload(operand)]
    return declared.lo == 0 and declared.hi == 1
