"""Gives the LP 0/1 columns for literals, and the rows that tie them to their variables.

Each is an engine variable that clauses keep equal to its literal. So an inequality over columns is
an ordinary term, which the learning rules can use.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    Range,
    Var,
    View,
    at_least,
    negated,
    opposite,
    plain,
    shifted,
    unsigned_range,
    within,
)
from cython.cimports.fzn_hcsp.lp.exact_sum import ExactSum
from cython.cimports.fzn_hcsp.lp.program import LinearProgram
from cython.cimports.fzn_hcsp.lp.types import RowKind, Threshold, ValueBit
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, i128, sort_by, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables

MAX_BITS = cython.declare(i64, 60000)  # for values, in all
VALUES_PER_TEST = cython.declare(i64, 3)  # `x = v` encodes x if the model tests that many of them


@cython.cclass
class Encoder:
    engine: Engine
    domains: Domains
    program: LinearProgram
    total: ExactSum  # scratch
    value_bits: vector[vector[ValueBit]]  # by variable: just one is 1. A value may have several
    thresholds: vector[vector[Threshold]]  # by variable
    tests: vector[i32]  # by variable: its literals `x = v` in the model
    known_bits: dict[tuple[int, int, int], tuple[int, int]]  # a view, by variable and range
    bits_left: i64

    def __init__(self, variables: Variables, program: LinearProgram) -> None:
        self.engine, self.domains, self.program = variables.engine, program.domains, program
        self.total, self.bits_left = ExactSum(self.domains), MAX_BITS
        self.value_bits.resize(self.domains.upper.size() >> 1)
        self.thresholds.resize(self.domains.upper.size() >> 1)
        self.tests.resize(self.domains.upper.size() >> 1)
        self.known_bits = {}
        for root in range(variables.made.size()):
            literal = variables.definitions[root]
            if literal.var != NONE:
                self.tests[literal.var >> 1] += literal.lo == literal.hi
                if variables.made[root].var > 1:
                    _note_bit(self, literal, plain(variables.made[root].var))

    def is_encoded(self, var: Var) -> bool:
        """Whether it has a bit for each value. One of two values is its own."""
        return self.domains.width(var) <= 1 or not self.value_bits[var >> 1].empty()

    def encode(self, var: Var, max_size: i64) -> bool:
        """Gives it a bit for each value, unless it has too many."""
        d, x = self.domains, plain(var & ~1)
        if self.is_encoded(var) or d.size(x) > min(max_size, self.bits_left):
            return self.is_encoded(var)
        self.bits_left -= d.size(x)
        bits = cython.declare(vector[ValueBit])
        self.total.clear()
        value = d.lb(x)
        while value != INFINITY:
            bits.push_back(ValueBit(value, _bit_for(self, x.var, value, value)))
            self.total.add_view(1, bits.back().bit)
            value = d.next_value(x, value + 1)
        self.total.constant -= 1
        self.program.add_row(self.total, True, RowKind.CORE)
        self.define(x, bits)
        return True

    def bits_of(self, x: View) -> vector[ValueBit]:
        """Of an encoded variable."""
        d, bits = self.domains, cython.declare(vector[ValueBit])
        if d.width(x.var) <= 1:
            bits.push_back(ValueBit(d.lb(x), shifted(negated(x), d.lb(x) + 1)))
            bits.push_back(ValueBit(d.lb(x) + 1, shifted(x, -d.lb(x))))
            bits.resize(d.width(x.var) + 1)
            return bits
        for own in self.value_bits[x.var >> 1]:
            bits.push_back(ValueBit(x.offset + (-own.value if x.var & 1 else own.value), own.bit))
        return bits

    def define(self, x: View, bits: vector[ValueBit]) -> cython.void:
        """Just one of the bits is 1, and gives `x` its value. They encode it, if nothing does."""
        is_new: bool = not self.is_encoded(x.var)
        self.total.clear()
        self.total.add_view(-1, x)
        for own in bits:
            self.total.add_view(own.value, own.bit)
            if is_new:
                value = x.offset - own.value if x.var & 1 else own.value - x.offset
                self.value_bits[x.var >> 1].push_back(ValueBit(value, own.bit))
        self.program.add_row(self.total, True, RowKind.DEFINITION if is_new else RowKind.CORE)

    def new_bit(self) -> View:
        """The caller adds clauses that fix it once the model's variables are."""
        self.bits_left -= 1
        return self.engine.new_variable(0, 1)

    def add_literal(self, total: ExactSum, coefficient: i128, literal: Literal) -> cython.int:
        if not literal.inside:
            total.constant += coefficient
            coefficient = -coefficient
        values, d = unsigned_range(Range(literal.var, literal.lo, literal.hi)), self.domains
        x = plain(values.var)
        lo, hi = max(values.lo, d.lb(x)), min(values.hi, d.ub(x))
        if lo > hi:
            return 0
        if values.lo == values.hi and d.width(x.var) > 1:
            self.encode(x.var, VALUES_PER_TEST * (1 + self.tests[x.var >> 1]))
        if d.width(x.var) > 1 and self.is_encoded(x.var):
            for own in self.value_bits[x.var >> 1]:
                if lo <= own.value <= hi:
                    total.add_view(coefficient, own.bit)
        else:
            total.add_view(coefficient, _threshold(self, x.var, lo))
            total.add_view(-coefficient, _threshold(self, x.var, hi + 1))
        return 0

    def finish(self) -> cython.void:
        for number in range(self.thresholds.size()):
            steps = cython.address(self.thresholds[number])
            sort_by(steps.begin(), steps.end(), _is_lower)
            if steps.empty():
                continue
            if self.value_bits[number].empty():
                _tie_as_staircase(self, 2 * number)
            else:
                _tie_to_values(self, 2 * number)


@cython.cfunc
def _is_lower(a: Threshold, b: Threshold) -> bool:
    return a.value < b.value


@cython.cfunc
def _note_bit(encoder: Encoder, literal: Literal, bit: View) -> None:
    """A bound goes by the values above it."""
    values = unsigned_range(Range(literal.var, literal.lo, literal.hi))
    is_inside: bool = literal.inside
    if values.lo <= -MAX_VALUE and values.hi < MAX_VALUE:
        values.lo, values.hi, is_inside = values.hi + 1, INFINITY, not is_inside
    bit = bit if is_inside else shifted(negated(bit), 1)
    if values.hi >= MAX_VALUE:
        values.hi = INFINITY
    encoder.known_bits[values.var, values.lo, values.hi] = bit.var, bit.offset


@cython.cfunc
@cython.exceptval(check=True)
def _bit_for(encoder: Encoder, var: Var, lo: i64, hi: i64) -> View:
    """The model's own Boolean for `var in lo..hi`, if it has one."""
    known = encoder.known_bits.get((var, lo, hi))
    if known is not None:
        return View(known[0], known[1])
    bit, literal = encoder.engine.new_variable(0, 1), within(plain(var), lo, hi)
    encoder.engine.require_either(opposite(at_least(bit, 1)), literal)
    encoder.engine.require_either(at_least(bit, 1), opposite(literal))
    return bit


@cython.cfunc
@cython.exceptval(check=True)
def _threshold(encoder: Encoder, var: Var, value: i64) -> View:
    """A 0/1 view of `var >= value`."""
    d = encoder.domains
    if not d.lb(plain(var)) < value <= d.upper[var]:
        return View(0, value <= d.upper[var])
    if d.width(var) == 1:
        return View(var, 1 - value)
    for step in encoder.thresholds[var >> 1]:
        if step.value == value:
            return step.bit
    bit = _bit_for(encoder, var, value, INFINITY)
    encoder.thresholds[var >> 1].push_back(Threshold(value, bit))
    return bit


@cython.cfunc
def _tie_to_values(encoder: Encoder, var: Var) -> cython.void:
    total = encoder.total
    for step in encoder.thresholds[var >> 1]:
        total.clear()
        total.add_view(-1, step.bit)
        for own in encoder.value_bits[var >> 1]:
            total.add_view(own.value >= step.value, own.bit)
        encoder.program.add_row(total, True, RowKind.CORE)


@cython.cfunc
def _tie_as_staircase(encoder: Encoder, var: Var) -> cython.void:
    """The convex hull: the bits fall as the thresholds rise, and each lifts both bounds."""
    d, total, steps = encoder.domains, encoder.total, encoder.thresholds[var >> 1]
    total.clear()
    below = d.lb(plain(var))
    total.add_view(-1, View(var, -below))
    for step in steps:
        total.add_view(step.value - below, step.bit)
        below = step.value
    encoder.program.add_row(total, False, RowKind.LAZY)
    total.clear()
    total.add_view(1, View(var, 1 - steps[0].value))
    for index in range(steps.size()):
        end = steps[index + 1].value if index + 1 < steps.size() else d.upper[var] + 1
        total.add_view(steps[index].value - end, steps[index].bit)
    encoder.program.add_row(total, False, RowKind.LAZY)
    for index in range(1, steps.size()):
        total.clear()
        total.add_view(1, steps[index].bit)
        total.add_view(-1, steps[index - 1].bit)
        encoder.program.add_row(total, False, RowKind.LAZY)
