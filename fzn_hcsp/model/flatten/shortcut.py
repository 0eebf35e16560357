"""Writes the commonest constraints, sums and clauses of plain variables, with no Python objects.

The records are those that `flattener` would write by the long way, to which all else is left.
"""

from itertools import count

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import make_room
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.flatten.nodes import Node
from cython.cimports.fzn_hcsp.model.types import (
    Consistency,
    FlatConstraint,
    Mode,
    Operand,
    Relation,
    Span,
    constant,
    payload,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    Address,
    ceil_div,
    floor_div,
    i32,
    i64,
    i128,
    sort,
    vector,
)

MAX_WEIGHT = cython.declare(i64, 1 << 30)
MAX_STEPS = cython.declare(i64, 1 << 26)  # with MAX_WEIGHT, no coefficient passes 2^56
STEPS_PER_VARIABLE = cython.declare(i64, 8)  # more, and parts are shared, perhaps countless times
_LEAST = cython.declare(object, -MAX_VALUE)
_MOST = cython.declare(object, MAX_VALUE)
_numbers = count(1)


@cython.final
@cython.cclass
class Shortcut:
    number: i64  # no other has it
    model: FlatModel
    variables: dict[Node, int]  # the flattener's
    operands: vector[Operand]  # the distinct variables of the constraint in hand
    weights: vector[i64]  # by variable number; 0 but for those
    offset: i128
    pending: vector[Address]  # nodes that are yet to be read
    pending_weights: vector[i64]
    words: vector[Operand]  # the argument being written

    def __init__(self, model: FlatModel, variables: dict[Node, int]) -> None:
        self.number, self.model, self.variables = next(_numbers), model, variables

    def require(self, formula: Node, line: i32) -> bool:
        """False if it is left to the caller."""
        self._clear()
        if formula.op == "or":
            return self._read_clause(formula) and self._write_clause(line)
        is_negated: bool = formula.op == "not"
        test: Node = formula.children[0] if is_negated else formula
        if test.op != "in" or len(test.data) != 1 or not self._read_sum(test.children[0]):
            return False
        first, last = test.data[0]
        lo: i64 = _end(first)
        hi: i64 = _end(last)
        if abs(lo) > INFINITY or abs(hi) > INFINITY or (is_negated and lo != hi):
            return False
        return self._write_comparison(lo, hi, is_negated, line)

    @cython.cfunc
    @cython.exceptval(-1)
    def _clear(self) -> cython.int:
        for operand in self.operands:
            self.weights[payload(operand)] = 0
        self.operands.clear()
        self.pending.clear()
        self.pending_weights.clear()
        self.offset = 0
        make_room(self.weights, self.model.variables.size() - self.weights.size())
        self.weights.resize(self.model.variables.size())
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _add_term(self, node: Node, weight: i64) -> bool:
        """False unless it is a known variable, with both bounds."""
        if node.noted_by != self.number:
            found = self.variables.get(node) if node.op == "variable" else None
            if found is None:
                return False
            node.operand, node.noted_by = found, self.number
        operand: Operand = node.operand
        record = self.model.variables[payload(operand)]
        if record.lo == -INFINITY or record.hi == INFINITY:
            return False
        make_room(self.operands, 1)
        self.operands.push_back(operand)
        self.weights[payload(operand)] += weight
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_sum(self, root: Node) -> bool:
        self._push(root, 1)
        for _ in range(self._patience()):
            if self.pending.empty():
                self._merge_terms()
                return True
            weight = self.pending_weights.back()
            node = self._pop()
            if node.op == "sum":
                if not self._push_summands(node, weight):
                    return False
            elif node.op == "number":
                value = _end(node.data)
                if abs(value) >= INFINITY:
                    return False
                self.offset += cython.cast(i128, weight) * value
            elif not self._add_term(node, weight):
                return False
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def _push_summands(self, total: Node, weight: i64) -> bool:
        for index in range(len(total.children)):
            factor = _end(total.data[index])
            if abs(factor) > MAX_WEIGHT or abs(factor * weight) > MAX_WEIGHT:
                return False
            self._push(total.children[index], factor * weight)
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _push(self, node: Node, weight: i64) -> cython.int:
        make_room(self.pending, 1)
        make_room(self.pending_weights, 1)
        self.pending.push_back(cython.cast(Address, node))
        self.pending_weights.push_back(weight)
        return 0

    @cython.cfunc
    def _pop(self) -> Node:
        node = cython.cast(Node, self.pending.back())
        self.pending.pop_back()
        self.pending_weights.pop_back()
        return node

    @cython.cfunc
    def _patience(self) -> i64:
        return min(STEPS_PER_VARIABLE * (self.weights.size() + 8), MAX_STEPS)

    @cython.cfunc
    def _merge_terms(self) -> cython.void:
        sort(self.operands.begin(), self.operands.end())
        kept: i32 = 0
        for index in range(self.operands.size()):
            operand = self.operands[index]
            if self.weights[payload(operand)] and (not kept or self.operands[kept - 1] != operand):
                self.operands[kept] = operand
                kept += 1
        self.operands.resize(kept)

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_clause(self, root: Node) -> bool:
        """A variable's weight is its sign."""
        self._push(root, 1)
        for _ in range(self._patience()):
            if self.pending.empty():
                return self.operands.size() > 1
            node = self._pop()
            if node.op == "or":
                for index in range(len(node.children) - 1, -1, -1):
                    self._push(node.children[index], 1)
                continue
            sign: i64 = -1 if node.op == "not" else 1
            if not self._add_term(node.children[0] if sign < 0 else node, sign):
                return False
            number = payload(self.operands.back())
            record = self.model.variables[number]
            if record.lo != 0 or record.hi != 1 or self.weights[number] != sign:
                return False
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_clause(self, line: i32) -> bool:
        self._open(Relation.CLAUSE, line)
        for side in range(2):
            for operand in self.operands:
                if self.weights[payload(operand)] == 1 - 2 * side:
                    self.words.push_back(operand)
            self._close_argument()
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_comparison(self, lo: i64, hi: i64, is_negated: bool, line: i32) -> bool:
        """That the sum is in `lo..hi`, or is not. False if the bounds decide it."""
        if not -MAX_VALUE <= self.offset <= MAX_VALUE:
            return False
        least: i128 = self._extreme(-1)
        most: i128 = self._extreme(1)
        if least <= -INFINITY or most >= INFINITY or lo > hi:
            return False
        if hi < least or most < lo or (lo <= least and most <= hi):
            return False
        offset = cython.cast(i64, self.offset)
        if self.operands.size() == 1:
            return self._write_test(lo - offset, hi - offset, is_negated, line)
        if lo == hi:
            relation = Relation.LIN_NE if is_negated else Relation.LIN_EQ
            return self._write_sum(relation, 1, lo - offset, line)
        if lo == -INFINITY:
            return self._write_sum(Relation.LIN_LE, 1, hi - offset, line)
        return hi == INFINITY and self._write_sum(Relation.LIN_LE, -1, offset - lo, line)

    @cython.cfunc
    def _extreme(self, sign: i64) -> i128:
        value: i128 = self.offset
        for operand in self.operands:
            record, weight = self.model.variables[payload(operand)], self.weights[payload(operand)]
            end: i64 = record.hi if sign * weight > 0 else record.lo
            value += cython.cast(i128, weight) * end
        return value

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_sum(self, relation: i32, sign: i64, limit: i64, line: i32) -> bool:
        self._open(relation, line)
        for operand in self.operands:
            self.words.push_back(constant(sign * self.weights[payload(operand)]))
        self._close_argument()
        for operand in self.operands:
            self.words.push_back(operand)
        self._close_argument()
        self.words.push_back(constant(limit))
        self._close_argument()
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_test(self, lo: i64, hi: i64, is_negated: bool, line: i32) -> bool:
        """Likewise, of the one term. Only a value strictly within the bounds is taken out."""
        operand = self.operands[0]
        record, weight = self.model.variables[payload(operand)], self.weights[payload(operand)]
        first = max(ceil_div(lo if weight > 0 else -hi, abs(weight)), record.lo)
        last = min(floor_div(hi if weight > 0 else -lo, abs(weight)), record.hi)
        if first > last or (is_negated and not record.lo < first < record.hi):
            return False
        self._open(Relation.SET_IN, line)
        self.words.push_back(operand)
        self._close_argument()
        if is_negated:
            self.words.push_back(constant(record.lo))
            self.words.push_back(constant(first - 1))
            first, last = last + 1, record.hi
        self.words.push_back(constant(first))
        self.words.push_back(constant(last))
        self._close_argument()
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _open(self, relation: i32, line: i32) -> cython.int:
        """Starts a constraint, with room for all of it."""
        model, size = self.model, 2 * self.operands.size() + 4
        make_room(self.words, size)
        make_room(model.operands, size)
        make_room(model.arguments, 3)
        make_room(model.constraints, 1)
        first = model.arguments.size()
        model.constraints.push_back(
            FlatConstraint(constant(1), first, line, relation, Mode.IMPLIED, Consistency.DEFAULT)
        )
        return 0

    @cython.cfunc
    def _close_argument(self) -> cython.void:
        self.model.arguments.push_back(Span(self.model.operands.size(), self.words.size()))
        for word in self.words:
            self.model.operands.push_back(word)
        self.words.clear()


@cython.cfunc
@cython.exceptval(-1, check=True)
def _end(value: "int | float") -> i64:
    """An infinity as INFINITY, and any other number that is out of range as one more."""
    if isinstance(value, float):
        return INFINITY if value > 0 else -INFINITY
    if not _LEAST <= value <= _MOST:
        return INFINITY + 1
    return cython.cast(i64, value)
