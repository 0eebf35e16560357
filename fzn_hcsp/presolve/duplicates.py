"""Finds the constraints that differ from an earlier one in their control at most."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import FlatConstraint
from cython.cimports.fzn_hcsp.native import i32, u64, vector

MAX_PROBES = cython.declare(i32, 8)  # a repeat may be missed, but no input makes this quadratic
MAX_HASHED = cython.declare(i32, 64)  # operands of one array, which may be shared by thousands
MULTIPLIER = cython.declare(u64, 0x9E3779B97F4A7C15)


def first_of_their_kind(model: FlatModel) -> vector[i32]:
    """By constraint: an earlier one with the same relation and arguments, or else itself."""
    originals = cython.declare(vector[i32])
    slots = cython.declare(vector[u64])  # half a hash, and a constraint's index plus 1
    slots.resize(2 * model.constraints.size() + MAX_PROBES)
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        code = _hash(model, c) >> 32
        first: i32 = code * model.constraints.size() >> 31
        originals.push_back(index)
        for slot in range(first, first + MAX_PROBES):
            if slots[slot] == 0:
                slots[slot] = code << 32 | (index + 1)
                break
            other = cython.cast(i32, slots[slot]) - 1
            if slots[slot] >> 32 == code:
                if _are_alike(model, c, cython.address(model.constraints[other])):
                    originals[index] = other
                    break
    return originals


@cython.cfunc
def _hash(model: FlatModel, c: cython.pointer[FlatConstraint]) -> u64:
    code: u64 = c.relation
    for position in range(model.arity(c)):
        array = model.array(c, position)
        for index in range(min(array.size, MAX_HASHED)):
            code = (code ^ code >> 29) * MULTIPLIER + model.item(array, index)
    return (code ^ code >> 29) * MULTIPLIER


@cython.cfunc
def _are_alike(
    model: FlatModel, a: cython.pointer[FlatConstraint], b: cython.pointer[FlatConstraint]
) -> bool:
    if a.relation != b.relation or a.mode != b.mode or a.consistency != b.consistency:
        return False
    for position in range(model.arity(a)):
        left, right = model.array(a, position), model.array(b, position)
        if left.size != right.size:
            return False
        for index in range(left.size if left.start != right.start else 0):
            if model.item(left, index) != model.item(right, index):
                return False
    return True
