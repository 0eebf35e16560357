"""What a relation asks of its arguments' sizes and constants. All later code relies on it."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Relation, payload
from cython.cimports.fzn_hcsp.native import i32, i64

MAX_FIRST_INDEX = cython.declare(i64, 1 << 59)  # so that the last one is a value too


def fault_of_shape(model: FlatModel, c: cython.pointer[FlatConstraint]) -> str | None:
    """The cause, with `{}` for the constraint's name."""
    if c.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE, Relation.DISJUNCTIVE):
        return _fault_of_lengths(model, c, 2)
    if c.relation == Relation.CUMULATIVE:
        return _fault_of_lengths(model, c, 3)
    if c.relation == Relation.TABLE:
        width = model.array(c, 0).size
        if width == 0 or model.array(c, 1).size % width != 0:
            return "{} needs at least one variable, and whole rows"
    if c.relation == Relation.REGULAR:
        return _fault_of_automaton(model, c)
    if c.relation in (Relation.CIRCUIT, Relation.SUBCIRCUIT):
        return _fault_of_first_index(model, c, 1)
    if c.relation == Relation.INVERSE:
        return _fault_of_first_index(model, c, 2) or _fault_of_first_index(model, c, 3)
    return None


@cython.cfunc
def _fault_of_lengths(
    model: FlatModel, c: cython.pointer[FlatConstraint], arrays: i32
) -> str | None:
    for position in range(1, arrays):
        first, other = model.array(c, 0).size, model.array(c, position).size
        if first != other:
            return f"the arrays of {{}} differ in length: {first} and {other}"
    return None


@cython.cfunc
def _fault_of_automaton(model: FlatModel, c: cython.pointer[FlatConstraint]) -> str | None:
    symbols = payload(model.scalar(c, 2))
    if model.array(c, 1).size != model.array(c, 0).size + 1:
        return "{} needs one more state than it has letters"
    if symbols < 1 or model.array(c, 3).size % symbols != 0:
        return "{} needs at least one symbol, and a whole row of transitions for each state"
    return None


@cython.cfunc
def _fault_of_first_index(
    model: FlatModel, c: cython.pointer[FlatConstraint], position: i32
) -> str | None:
    if abs(payload(model.scalar(c, position))) > MAX_FIRST_INDEX:
        return "the first index of {} must lie within -2^59..2^59"
    return None
