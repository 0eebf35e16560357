"""The declared domains, narrowed by whatever the checker is assuming."""

import cython
from cython.cimports.fzn_hcsp.model.model import Model
from cython.cimports.fzn_hcsp.model.types import Operand, Span, is_variable, payload
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, vector
from cython.cimports.fzn_hcsp.proof.types import Atom, Test, Undo


@cython.cclass
class Box:
    """No domain is ever emptied: a narrowing that would do so returns False and changes nothing."""

    model: Model
    lower: vector[i64]  # by variable; both bounds are values of the domain
    upper: vector[i64]
    holes: vector[vector[i64]]  # the assumed ones, ascending
    trail: vector[Undo]
    is_void: bool  # some variable is declared with no value, and then nothing here may be used

    def __init__(self, model: Model) -> None:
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
            if not _is_hole(self, number, value):
                return value
            value += 1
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
            if not _is_hole(self, number, value):
                return value
            value -= 1
        return -INFINITY

    def has(self, x: Operand, value: i64) -> bool:
        number = payload(x)
        if not is_variable(x):
            return number == value
        if not self.lower[number] <= value <= self.upper[number] or _is_hole(self, number, value):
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
        lo = hi = payload(atom.subject)
        if is_variable(atom.subject):
            lo, hi = self.lower[lo], self.upper[hi]
        if atom.test == Test.EQUAL:
            return lo == hi == atom.value
        return lo >= atom.value if atom.test == Test.AT_LEAST else hi <= atom.value

    def assume(self, atom: Atom) -> bool:
        if atom.test == Test.UNEQUAL:
            return self.exclude(atom.subject, atom.value)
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
        if not self.has(x, value):
            return True
        if not is_variable(x):
            return False
        number = payload(x)
        lo, hi = self.lower[number], self.upper[number]
        if value in (lo, hi):
            return self.confine(x, lo + (value == lo), hi - (value == hi))
        place = _holes_below(self, number, value)
        self.holes[number].insert(self.holes[number].begin() + place, value)
        self.trail.push_back(Undo(lo, hi, number, place))
        return True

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
def _end(model: Model, ranges: Span, place: i32) -> i64:
    return payload(model.item(ranges, place))


@cython.cfunc
def _range_at(model: Model, ranges: Span, value: i64) -> i32:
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
        if box.holes[number][middle] < value:
            first = middle + 1
        else:
            last = middle
    return first


@cython.cfunc
def _is_hole(box: Box, number: i32, value: i64) -> bool:
    place = _holes_below(box, number, value)
    return place < box.holes[number].size() and box.holes[number][place] == value
