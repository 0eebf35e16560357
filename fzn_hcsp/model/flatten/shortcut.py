"""Writes the commonest constraints fast: comparisons of plain sums, and clauses of those and bits.

The records are those that `flattener` would write by the long way, to which all else is left.
"""

import cython
from cython.cimports.fzn_hcsp.allocation.unwinding import copy_items, make_room
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.flatten.nodes import Node
from cython.cimports.fzn_hcsp.model.flatten.sum_reader import SumReader, end_of
from cython.cimports.fzn_hcsp.model.types import (
    Consistency,
    FlatConstraint,
    Mode,
    Operand,
    Relation,
    Span,
    Variable,
    constant,
    payload,
    variable,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    ceil_div,
    floor_div,
    i8,
    i32,
    i64,
    i128,
    sort,
    vector,
)

from fzn_hcsp.model.flatten.flat_builder import DEFINITION


@cython.final
@cython.cclass
class Shortcut:
    """Each method that gives a truth value gives False for what it leaves to the flattener."""

    model: FlatModel
    names: dict[object, int]  # the flat builder's
    total: SumReader
    # The comparison in hand: the sum's terms are in `lo..hi`, where an infinity is no end.
    lo: i64
    hi: i64
    is_near_end: bool  # so it, or its opposite, leaves the sum just one value
    # The clause in hand: each operand is in `firsts..lasts` if its sign is True, or else is not.
    operands: vector[Operand]
    firsts: vector[i64]
    lasts: vector[i64]
    signs: vector[i8]
    words: vector[Operand]  # the argument being written

    def __init__(
        self, model: FlatModel, variables: dict[Node, int], names: dict[object, int]
    ) -> None:
        self.model, self.names, self.total = model, names, SumReader(model, variables)

    def require(self, formula: Node, line: i32) -> bool:
        """After False, it may have written definitions that the flattener will need."""
        if formula.op == "or":
            return self._read_clause(formula) and self._write_clause(line)
        is_negated: bool = formula.op == "not"
        if not self._read_comparison(formula.children[0] if is_negated else formula):
            return False
        if is_negated and self.lo != self.hi:
            return False
        if self.total.operands.size() == 1:
            return self._write_test(is_negated, line)
        return self._write_sum(is_negated, constant(1), line)

    def terms_of(self, total: Node) -> tuple[tuple[tuple[int, int], ...], int] | None:
        """As a `LinearForm` has them, and its offset."""
        if not self.total.read(total):
            return None
        terms = [(x, self.total.weights[payload(x)]) for x in self.total.operands]
        return tuple(terms), cython.cast(i64, self.total.offset)

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_comparison(self, test: Node) -> bool:
        """Not one that the bounds decide. That of a single term becomes that of its variable."""
        total = self.total
        if test.op != "in" or len(test.data) != 1 or not total.read(test.children[0]):
            return False
        lo, hi = end_of(test.data[0][0]), end_of(test.data[0][1])
        least: i128 = total.extreme(-1)
        most: i128 = total.extreme(1)
        if max(abs(lo), abs(hi)) > INFINITY or least <= -INFINITY or most >= INFINITY:
            return False
        if lo > hi or hi < least or most < lo or (lo <= least and most <= hi):
            return False
        self.is_near_end = hi == least or hi == most - 1 or lo == most or lo == least + 1
        offset = cython.cast(i64, total.offset)
        self.lo = lo if lo == -INFINITY else lo - offset
        self.hi = hi if hi == INFINITY else hi - offset
        if total.operands.size() > 1:
            return lo == hi or lo == -INFINITY or hi == INFINITY
        number = payload(total.operands[0])
        record, weight = self.model.variables[number], total.weights[number]
        lo, hi = (lo - offset, hi - offset) if weight > 0 else (offset - hi, offset - lo)
        self.lo = max(ceil_div(lo, abs(weight)), record.lo)
        self.hi = min(floor_div(hi, abs(weight)), record.hi)
        return self.lo <= self.hi

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_clause(self, root: Node) -> bool:
        self.operands.clear()
        self.firsts.clear()
        self.lasts.clear()
        self.signs.clear()
        nodes = [root]
        for _ in range(self.total.patience()):
            if not nodes:
                return self.operands.size() > 1 and self._are_distinct()
            node: Node = nodes.pop()
            if node.op == "or":
                nodes.extend(node.children[::-1])
                continue
            sign: bool = node.op != "not"
            if not self._read_option(node if sign else node.children[0], sign):
                return False
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_option(self, node: Node, sign: bool) -> bool:
        operand: Operand
        if node.op == "variable":
            operand = self.total.operand_of(node)
            if not operand or not self._is_bit(operand):
                return False
            self.lo = self.hi = 1
        elif not self._read_comparison(node):
            return False
        elif self.total.operands.size() == 1:
            operand = self.total.operands[0]
        elif self.is_near_end:
            return False
        else:
            operand = self._bit_of_sum()
            self.lo = self.hi = 1
        make_room(self.operands, 1)
        make_room(self.firsts, 1)
        make_room(self.lasts, 1)
        make_room(self.signs, 1)
        self.operands.push_back(operand)
        self.firsts.push_back(self.lo)
        self.lasts.push_back(self.hi)
        self.signs.push_back(sign)
        return True

    @cython.cfunc
    def _is_bit(self, operand: Operand) -> bool:
        record = self.model.variables[payload(operand)]
        return record.lo == 0 and record.hi == 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _are_distinct(self) -> bool:
        """And none reaches the edge of the range, where a test of it takes another form."""
        copy_items(self.words, self.operands)
        sort(self.words.begin(), self.words.end())
        are_plain: bool = True
        for index in range(self.words.size()):
            record = self.model.variables[payload(self.words[index])]
            are_plain &= -MAX_VALUE < record.lo and record.hi < MAX_VALUE
            are_plain &= index == 0 or self.words[index] != self.words[index - 1]
        self.words.clear()
        return are_plain

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_clause(self, line: i32) -> bool:
        for index in range(self.operands.size()):
            self._turn_into_bit(index)
        self._open(Relation.CLAUSE, constant(1), line, self.operands.size())
        for side in range(2):
            for index in range(self.operands.size()):
                if self.signs[index] != side:
                    self.words.push_back(self.operands[index])
            self._close_argument()
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _turn_into_bit(self, index: i32) -> cython.int:
        """Of two halves of a domain, the upper is the one that gets a name."""
        operand, first, last = self.operands[index], self.firsts[index], self.lasts[index]
        record = self.model.variables[payload(operand)]
        if first == record.lo:
            first, last, self.signs[index] = last + 1, record.hi, not self.signs[index]
        if self._is_bit(operand):
            return 0
        key = "in", (), (operand,), (constant(first), constant(last))
        if key not in self.names:
            self.names[key] = self._new_bit()
            self._open(Relation.SET_IN, self.names[key], DEFINITION, 3)
            self._write_range(operand, first, last)
        self.operands[index] = self.names[key]
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def _bit_of_sum(self) -> Operand:
        total, sign = self.total, self._sign()
        key = (
            "lin_eq" if self.lo == self.hi else "lin_le",
            (),
            tuple([constant(sign * total.weights[payload(x)]) for x in total.operands]),
            tuple([int(x) for x in total.operands]),
            (constant(self.hi if sign > 0 else -self.lo),),
        )
        bit = self.names.get(key)
        if bit is None:
            bit = self.names[key] = self._new_bit()
            self._write_sum(False, bit, DEFINITION)
        return bit

    @cython.cfunc
    @cython.exceptval(check=True)
    def _new_bit(self) -> Operand:
        make_room(self.model.variables, 1)
        self.model.variables.push_back(Variable(0, 1, Span(0, 0)))
        return variable(self.model.variables.size() - 1)

    @cython.cfunc
    def _sign(self) -> i64:
        """By which the comparison becomes an upper limit or an equation."""
        return -1 if self.hi == INFINITY else 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_sum(self, is_negated: bool, control: Operand, line: i32) -> bool:
        total, sign = self.total, self._sign()
        relation = Relation.LIN_NE if is_negated else Relation.LIN_EQ
        size = 2 * total.operands.size() + 1
        self._open(relation if self.lo == self.hi else Relation.LIN_LE, control, line, size)
        for operand in total.operands:
            self.words.push_back(constant(sign * total.weights[payload(operand)]))
        self._close_argument()
        for operand in total.operands:
            self.words.push_back(operand)
        self._close_argument()
        self.words.push_back(constant(self.hi if sign > 0 else -self.lo))
        self._close_argument()
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _write_test(self, is_negated: bool, line: i32) -> bool:
        """Only a value strictly within the bounds is taken out."""
        operand = self.total.operands[0]
        record = self.model.variables[payload(operand)]
        if is_negated and not record.lo < self.lo < record.hi:
            return False
        self._open(Relation.SET_IN, constant(1), line, 5)
        if not is_negated:
            self._write_range(operand, self.lo, self.hi)
            return True
        self.words.push_back(operand)
        self._close_argument()
        self.words.push_back(constant(record.lo))
        self.words.push_back(constant(self.lo - 1))
        self.words.push_back(constant(self.lo + 1))
        self.words.push_back(constant(record.hi))
        self._close_argument()
        return True

    @cython.cfunc
    def _write_range(self, operand: Operand, first: i64, last: i64) -> cython.void:
        self.words.push_back(operand)
        self._close_argument()
        self.words.push_back(constant(first))
        self.words.push_back(constant(last))
        self._close_argument()

    @cython.cfunc
    @cython.exceptval(-1)
    def _open(self, relation: i32, control: Operand, line: i32, size: i32) -> cython.int:
        """Starts a constraint, with room for all its `size` operands."""
        model = self.model
        make_room(self.words, size)
        make_room(model.operands, size)
        make_room(model.arguments, 3)
        make_room(model.constraints, 1)
        first = model.arguments.size()
        mode = Mode.IMPLIED if control == constant(1) else Mode.REIFIED
        record = FlatConstraint(control, first, line, relation, mode, Consistency.DEFAULT)
        model.constraints.push_back(record)
        return 0

    @cython.cfunc
    def _close_argument(self) -> cython.void:
        self.model.arguments.push_back(Span(self.model.operands.size(), self.words.size()))
        for word in self.words:
            self.model.operands.push_back(word)
        self.words.clear()
