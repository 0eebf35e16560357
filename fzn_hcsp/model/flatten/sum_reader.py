"""Reads nested sums of numbers and bounded variables, in machine integers, for `shortcut`."""

from itertools import count
from typing import Any

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import make_room
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.flatten.nodes import Node
from cython.cimports.fzn_hcsp.model.types import Operand, payload
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    Address,
    i32,
    i64,
    i128,
    sort,
    vector,
)

MAX_WEIGHT = cython.declare(i64, 1 << 30)
MAX_STEPS = cython.declare(i64, 1 << 26)  # with MAX_WEIGHT, no coefficient passes 2^56
STEPS_PER_VARIABLE = cython.declare(i64, 8)  # more, and parts are shared, perhaps countless times
_LEAST, _MOST = -MAX_VALUE, MAX_VALUE  # as Python's integers
_numbers = count(1)


@cython.cclass
class SumReader:
    number: i64  # no other has it
    model: FlatModel
    variables: dict[Node, int]  # the flattener's
    operands: vector[Operand]  # of the sum, ascending
    weights: vector[i64]  # by variable number; 0 but for those
    offset: i128
    pending: vector[Address]  # nodes that are yet to be read
    pending_weights: vector[i64]

    def __init__(self, model: FlatModel, variables: dict[Node, int]) -> None:
        self.number, self.model, self.variables = next(_numbers), model, variables

    def read(self, root: Node) -> bool:
        """False if it has any other part, or numbers that are too large."""
        _clear(self)
        _push(self, root, 1)
        for _ in range(self.patience()):
            if self.pending.empty():
                _merge_terms(self)
                return -MAX_VALUE <= self.offset <= MAX_VALUE
            node, weight = cython.cast(Node, self.pending.back()), self.pending_weights.back()
            self.pending.pop_back()
            self.pending_weights.pop_back()
            if not _take(self, node, weight):
                return False
        return False

    def operand_of(self, node: Node) -> Operand:
        """0 unless it is a known variable."""
        if node.noted_by != self.number:
            found = self.variables.get(node) if node.op == "variable" else None
            if found is None:
                return 0
            node.operand, node.noted_by = found, self.number
        return node.operand

    def extreme(self, sign: i64) -> i128:
        """The sum's greatest value, or with the sign -1 its least."""
        value: i128 = self.offset
        for operand in self.operands:
            record, weight = self.model.variables[payload(operand)], self.weights[payload(operand)]
            end: i64 = record.hi if sign * weight > 0 else record.lo
            value += cython.cast(i128, weight) * end
        return value

    def patience(self) -> i64:
        """The most nodes to read for one formula."""
        return min(STEPS_PER_VARIABLE * (self.model.variables.size() + 8), MAX_STEPS)


def end_of(value: Any) -> i64:
    """An infinity as INFINITY, and any other number that is out of range as one more."""
    if isinstance(value, float):
        return INFINITY if value > 0 else -INFINITY
    return cython.cast(i64, value) if _LEAST <= value <= _MOST else INFINITY + 1


@cython.cfunc
@cython.exceptval(-1)
def _clear(reader: SumReader) -> cython.int:
    for operand in reader.operands:
        reader.weights[payload(operand)] = 0
    reader.operands.clear()
    reader.pending.clear()
    reader.pending_weights.clear()
    reader.offset = 0
    make_room(reader.weights, reader.model.variables.size() - reader.weights.size())
    reader.weights.resize(reader.model.variables.size())
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _take(reader: SumReader, node: Node, weight: i64) -> bool:
    if node.op == "sum":
        for index in range(len(node.children)):
            factor = end_of(node.data[index])
            if abs(factor) > MAX_WEIGHT or abs(factor * weight) > MAX_WEIGHT:
                return False
            _push(reader, node.children[index], factor * weight)
        return True
    if node.op == "number":
        value = end_of(node.data)
        reader.offset += cython.cast(i128, weight) * value
        return abs(value) < INFINITY
    operand = reader.operand_of(node)
    if not operand:
        return False
    make_room(reader.operands, 1)
    reader.operands.push_back(operand)
    reader.weights[payload(operand)] += weight
    record = reader.model.variables[payload(operand)]
    return -INFINITY < record.lo <= record.hi < INFINITY


@cython.cfunc
@cython.exceptval(-1)
def _push(reader: SumReader, node: Node, weight: i64) -> cython.int:
    make_room(reader.pending, 1)
    make_room(reader.pending_weights, 1)
    reader.pending.push_back(cython.cast(Address, node))
    reader.pending_weights.push_back(weight)
    return 0


@cython.cfunc
def _merge_terms(reader: SumReader) -> cython.void:
    sort(reader.operands.begin(), reader.operands.end())
    kept: i32 = 0
    for index in range(reader.operands.size()):
        operand = reader.operands[index]
        is_new: bool = kept == 0 or reader.operands[kept - 1] != operand
        if is_new and reader.weights[payload(operand)] != 0:
            reader.operands[kept] = operand
            kept += 1
    reader.operands.resize(kept)
