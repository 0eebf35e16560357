"""Reading the domains, as they are and as they were. The hottest queries are in `trail.pxd`."""

import cython
from cython.cimports.fzn_hcsp.engine.holes import count_holes, hole_at, scan
from cython.cimports.fzn_hcsp.engine.types import Change, Holes, Range, Var, View
from cython.cimports.fzn_hcsp.native import i32, i64, vector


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
    changes: vector[Change]
    level_starts: vector[i32]  # level n begins at position level_starts[n - 1]
    premises: vector[Range]  # scratch: the facts that an explanation rests on

    def sparse_hole_position(self, holes: cython.pointer[Holes], value: i64) -> i32:
        return hole_at(holes, value).position

    def skip_holes(self, var: Var, value: i64) -> i64:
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
        holes = cython.address(self.holes[self.hole_index[x.var >> 1]])
        return hi - lo + 1 - count_holes(holes, lo, hi)

    def skip_holes_at(self, var: Var, value: i64, at: i32) -> i64:
        holes = cython.address(self.holes[self.hole_index[var >> 1]])
        hole = hole_at(holes, _sign(var) * value)
        while hole.position < at:
            value = 1 - hole.lo if var & 1 else hole.hi + 1
            hole = hole_at(holes, _sign(var) * value)
        return value


@cython.cfunc
@cython.inline
def _sign(var: Var) -> i32:
    return 1 - 2 * (var & 1)
