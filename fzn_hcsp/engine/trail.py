"""Reading the domains, as they are and as they were. The hottest queries are in `trail.pxd`."""

import cython
from cython.cimports.fzn_hcsp.engine.holes import count_holes, hole_at, scan
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Change,
    History,
    Holes,
    Narrow,
    Range,
    Var,
    View,
    WeightedBound,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    count_below,
    count_ones,
    i32,
    i64,
    leading_zeros,
    reverse,
    trailing_zeros,
    vector,
)


@cython.cclass
class Trail:
    """Both bounds of a variable are always values that it has.

    Changes at the root are events only: nothing links to them, and they are soon dropped.
    Position 0 therefore shows the root domains.
    """

    upper: vector[i64]  # by signed variable; a lower bound is the negation's upper bound
    root_upper: vector[i64]
    latest: vector[i32]  # by signed variable: the last change to its upper bound
    hole_index: vector[i32]  # by variable, into `holes`
    holes: vector[Holes]
    narrow: vector[Narrow]  # by variable
    changes: vector[Change]
    level_starts: vector[i32]  # level n begins at position level_starts[n - 1]
    premises: vector[Range]  # scratch: the facts that an explanation rests on
    weighted: vector[WeightedBound]  # scratch: the bounds of a sum, before they become premises
    histories: vector[History]  # made when a long chain of changes is first searched
    history_index: vector[i32]  # by signed variable, into `histories`

    def sparse_hole_position(self, holes: cython.pointer[Holes], value: i64) -> i32:
        return hole_at(holes, value).position

    def skip_holes(self, var: Var, value: i64) -> i64:
        """The least value from `value` up that is no hole. There is one within the root bounds."""
        narrow = self.narrow[var >> 1]
        if narrow.origin != INFINITY and var & 1:
            return value + leading_zeros(~narrow.holes << (63 + value + narrow.origin))
        if narrow.origin != INFINITY:
            return value + trailing_zeros(~narrow.holes >> (value - narrow.origin))
        holes = cython.address(self.holes[self.hole_index[var >> 1]])
        return _sign(var) * scan(holes, _sign(var) * value, _sign(var), False)

    def next_gap(self, x: View, value: i64) -> i64:
        """The least value above `value`, which `x` has, that `x` does not have."""
        gap = self.upper[x.var] + 1
        if self.hole_index[x.var >> 1] >= 0:
            holes = cython.address(self.holes[self.hole_index[x.var >> 1]])
            sign = _sign(x.var)
            gap = min(gap, sign * scan(holes, sign * (value - x.offset), sign, True))
        return gap + x.offset

    def size(self, x: View) -> i64:
        lo, hi = -self.upper[x.var | 1], self.upper[x.var & ~1]
        if self.hole_index[x.var >> 1] < 0:
            return hi - lo + 1
        if self.narrow[x.var >> 1].origin != INFINITY:
            return count_ones(self.mask_of(x.var & ~1))
        holes = cython.address(self.holes[self.hole_index[x.var >> 1]])
        return hi - lo + 1 - count_holes(holes, lo, hi)

    def skip_holes_at(self, var: Var, value: i64, at: i32) -> i64:
        holes = cython.address(self.holes[self.hole_index[var >> 1]])
        hole = hole_at(holes, _sign(var) * value)
        while hole.position < at:
            value = 1 - hole.lo if var & 1 else hole.hi + 1
            hole = hole_at(holes, _sign(var) * value)
        return value

    def bisect_since(self, var: Var, at: i32) -> i32:
        positions = _history(self, var)
        return positions.data()[count_below(positions.data(), positions.size(), at)]

    def bisect_below(self, var: Var, value: i64) -> i32:
        positions = _history(self, var)
        low: i32 = 0
        high = positions.size() - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.changes[positions.data()[middle]].hi >= value:
                low = middle
            else:
                high = middle - 1
        return positions.data()[low]

    def cut_histories(self, end: i32) -> cython.void:
        """The changes from position `end` on are being undone."""
        for index in range(self.histories.size() - 1, -1, -1):
            history = cython.address(self.histories[index])
            while not history.positions.empty() and history.positions.back() >= end:
                history.positions.pop_back()
            if history.positions.empty():
                last = cython.address(self.histories.back())
                self.history_index[last.var] = index
                self.history_index[history.var] = NONE
                history.var = last.var
                history.positions.swap(last.positions)
                self.histories.pop_back()


@cython.cfunc
def _history(trail: Trail, var: Var) -> cython.pointer[vector[i32]]:
    """Every change to the upper bound. Each is walked over only once."""
    trail.history_index.resize(trail.upper.size(), NONE)
    if trail.history_index[var] == NONE:
        trail.history_index[var] = trail.histories.size()
        trail.histories.resize(trail.histories.size() + 1)
        trail.histories[trail.history_index[var]].var = var
    positions = cython.address(trail.histories[trail.history_index[var]].positions)
    known = positions.size()
    last_known = positions.back() if known else NONE
    position = trail.latest[var]
    while position != last_known:
        positions.push_back(position)
        position = trail.changes[position].previous
    reverse(positions.begin() + known, positions.end())
    return positions


@cython.cfunc
@cython.inline
def _sign(var: Var) -> i32:
    return 1 - 2 * (var & 1)
