"""The declared domains, narrowed by whatever the checker is assuming."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import Operand, Span, is_variable, payload
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.types import Atom, Piece, Test, Undo


@cython.cclass
class Box:
    """No domain is ever emptied: a narrowing that would do so returns False and changes nothing."""

    model: FlatModel
    lower: vector[i64]  # by variable; both bounds are values of the domain
    upper: vector[i64]
    holes: vector[vector[Piece]]  # the assumed ones, ascending and disjoint
    trail: vector[Undo]
    is_void: bool  # some variable is declared with no value, and then nothing here may be used

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.holes.resize(model.variables.size())
        for declared in model.variables:
            self.lower.push_back(max(declared.lo, -MAX_VALUE))
            self.upper.push_back(min(declared.hi, MAX_VALUE))
            if declared.lo > declared.hi:
                self.is_void = True

    def next_value(self, x: Operand, value: i64) -> i64:
        """The least value of x from `value` on, or INFINITY."""
        number = payload(x)
        if not is_variable(x):
            return number if value <= number else INFINITY
        if value <= self.lower[number]:
            return self.lower[number]
        ranges = self.model.variables[number].ranges
        while value <= self.upper[number]:
            if ranges.size > 0:
                value = max(value, _end(self.model, ranges, _range_at(self.model, ranges, value)))
            hole = _hole_at(self, number, value)
            if hole < 0:
                return value
            value = self.holes[number][hole].hi + 1
        return INFINITY

    def previous_value(self, x: Operand, value: i64) -> i64:
        """The greatest value of x up to `value`, or -INFINITY."""
        number = payload(x)
        if not is_variable(x):
            return number if value >= number else -INFINITY
        if value >= self.upper[number]:
            return self.upper[number]
        ranges = self.model.variables[number].ranges
        while value >= self.lower[number]:
            if ranges.size > 0:
                place = _range_at(self.model, ranges, value)
                if value < _end(self.model, ranges, place):
                    value = _end(self.model, ranges, place - 1)
            hole = _hole_at(self, number, value)
            if hole < 0:
                return value
            value = self.holes[number][hole].lo - 1
        return -INFINITY

    def has(self, x: Operand, value: i64) -> bool:
        number = payload(x)
        if not is_variable(x):
            return number == value
        if not self.lower[number] <= value <= self.upper[number]:
            return False
        if _hole_at(self, number, value) >= 0:
            return False
        ranges = self.model.variables[number].ranges
        if ranges.size == 0:
            return True
        return value >= _end(self.model, ranges, _range_at(self.model, ranges, value))

    def meets(self, x: Operand, sign: i64, y: Operand, offset: i64, lo: i64, hi: i64) -> bool:
        """Whether x and `sign * y + offset` share a value in lo..hi. |offset| is at most 2^61."""
        value = self.next_value(x, lo)
        while value <= min(hi, MAX_VALUE):
            if sign > 0:
                other = self.next_value(y, value - offset) + offset
            else:
                other = offset - self.previous_value(y, offset - value)
            if other == value:
                return True
            value = self.next_value(x, other)
        return False

    def entails(self, atom: Atom) -> bool:
        if atom.test == Test.UNEQUAL:
            return not self.has(atom.subject, atom.value)
        if atom.test == Test.OUTSIDE:
            return self.next_value(atom.subject, atom.value) > atom.last
        lo = hi = payload(atom.subject)
        if is_variable(atom.subject):
            lo, hi = self.lower[lo], self.upper[hi]
        if atom.test == Test.INSIDE:
            return atom.value <= lo and hi <= atom.last
        if atom.test == Test.EQUAL:
            return lo == hi == atom.value
        return lo >= atom.value if atom.test == Test.AT_LEAST else hi <= atom.value

    def assume(self, atom: Atom) -> bool:
        if atom.test == Test.UNEQUAL:
            return self.exclude(atom.subject, atom.value)
        if atom.test == Test.OUTSIDE:
            return _exclude_range(self, atom.subject, atom.value, atom.last)
        if atom.test == Test.INSIDE:
            return self.confine(atom.subject, atom.value, atom.last)
        lo = -INFINITY if atom.test == Test.AT_MOST else atom.value
        hi = INFINITY if atom.test == Test.AT_LEAST else atom.value
        return self.confine(atom.subject, lo, hi)

    def confine(self, x: Operand, lo: i64, hi: i64) -> bool:
        lo, hi = self.next_value(x, lo), self.previous_value(x, hi)
        if lo > hi:
            return False
        number = payload(x)
        if is_variable(x) and (lo > self.lower[number] or hi < self.upper[number]):
            self.trail.push_back(Undo(self.lower[number], self.upper[number], number, -1))
            self.lower[number], self.upper[number] = lo, hi
        return True

    def exclude(self, x: Operand, value: i64) -> bool:
        return not self.has(x, value) or _exclude_range(self, x, value, value)

    def undo(self, mark: i32) -> cython.void:
        """Goes back to when the trail had this size."""
        while self.trail.size() > mark:
            old = self.trail.back()
            self.trail.pop_back()
            self.lower[old.number], self.upper[old.number] = old.lo, old.hi
            if old.hole >= 0:
                holes = cython.address(self.holes[old.number])
                holes.erase(holes.begin() + old.hole, holes.begin() + (old.hole + 1))


@cython.cfunc
def _end(model: FlatModel, ranges: Span, place: i32) -> i64:
    return payload(model.item(ranges, place))


@cython.cfunc
def _range_at(model: FlatModel, ranges: Span, value: i64) -> i32:
    """The place of the first range that does not end below the value. There is one."""
    first: i32 = 0
    last: i32 = ranges.size // 2 - 1
    while first < last:
        middle: i32 = (first + last) // 2
        if _end(model, ranges, 2 * middle + 1) < value:
            first = middle + 1
        else:
            last = middle
    return 2 * first


@cython.cfunc
def _holes_below(box: Box, number: i32, value: i64) -> i32:
    first: i32 = 0
    last = box.holes[number].size()
    while first < last:
        middle: i32 = (first + last) // 2
        if box.holes[number][middle].hi < value:
            first = middle + 1
        else:
            last = middle
    return first


@cython.cfunc
def _hole_at(box: Box, number: i32, value: i64) -> i32:
    """The place of the hole that has the value, or -1."""
    place = _holes_below(box, number, value)
    is_hole: bool = place < box.holes[number].size() and box.holes[number][place].lo <= value
    return place if is_hole else -1


@cython.cfunc
def _exclude_range(box: Box, x: Operand, first: i64, last: i64) -> bool:
    if first > last:
        return True
    lo, hi = box.next_value(x, -INFINITY), box.previous_value(x, INFINITY)
    if first <= lo:
        return box.confine(x, last + 1, hi)
    if last >= hi:
        return box.confine(x, lo, first - 1)
    number = payload(x)
    holes = cython.address(box.holes[number])
    first = box.next_value(x, first)
    while first <= last:  # a hole for each stretch between those that there are
        place = _holes_below(box, number, first)
        end = min(last, holes.data()[place].lo - 1) if place < holes.size() else last
        holes.insert(holes.begin() + place, Piece(first, end))
        box.trail.push_back(Undo(lo, hi, number, place))
        first = box.next_value(x, end + 1)
    return True
