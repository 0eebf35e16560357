"""Changing the domains, and undoing the changes."""

import cython
from cython.cimports.fzn_hcsp.engine.holes import mend, open_holes, punch
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    NEVER,
    NONE,
    RELEASED,
    Change,
    Hole,
    Literal,
    Range,
    Reason,
    Saved,
    Source,
    Var,
    View,
    plain,
    unsigned_range,
    values_of,
)
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, ensure, i32, i64, vector


@cython.cclass
class Domains(Trail):
    """A change that would empty a domain is refused and sets `failed`, until the next undo.

    Only the first refusal counts, so a propagator need not stop at it.
    """

    failed: bool
    refused: Range  # all that the variable had left, which `refused_reason` rules out
    refused_reason: Reason
    failed_at: i32
    saved: vector[Saved]
    saved_starts: vector[i32]  # by level, like `level_starts`
    nowhere: vector[i64]  # takes the saved values of propagators that are gone

    def __init__(self) -> None:
        self.add_variable(0, 0)
        self.nowhere.resize(1)

    def add_variable(self, lo: i64, hi: i64) -> Var:
        ensure(-MAX_VALUE <= lo <= hi <= MAX_VALUE)
        for side in range(2):
            bound = -lo if side else hi
            self.upper.push_back(bound)
            self.root_upper.push_back(bound)
            self.latest.push_back(NONE)
        self.hole_index.push_back(NONE)
        return self.upper.size() - 2

    def lower_upper(self, var: Var, bound: i64, reason: Reason) -> cython.void:
        ensure(bound < self.upper[var])
        if bound < self.lb(plain(var)):
            _refuse(self, Range(var, self.lb(plain(var)), INFINITY), reason)
            return
        _push_bound(self, var, bound, reason)
        _skip_holes(self, var)

    def exclude(self, x: View, lo: i64, hi: i64, reason: Reason) -> cython.void:
        if self.next_value(x, lo) > min(hi, self.ub(x)):
            return
        if hi >= self.root_ub(x):
            self.lower_upper(x.var, lo - 1 - x.offset, reason)
        elif lo <= self.root_lb(x):
            self.lower_upper(x.var ^ 1, x.offset - hi - 1, reason)
        elif lo <= self.lb(x) and hi >= self.ub(x):
            _refuse(self, values_of(x, self.lb(x), self.ub(x)), reason)
        else:
            inner = values_of(x, max(lo, self.lb(x)), min(hi, self.ub(x)))
            _push_hole(self, unsigned_range(inner), reason)

    def impose(self, literal: Literal, reason: Reason) -> cython.void:
        x = plain(literal.var)
        if literal.inside:
            self.exclude(x, -INFINITY, literal.lo - 1, reason)
            self.exclude(x, literal.hi + 1, INFINITY, reason)
        else:
            self.exclude(x, literal.lo, literal.hi, reason)

    def forget_released(self) -> cython.void:
        for index in range(self.saved.size()):
            if self.saved[index].place[0] == RELEASED:
                self.saved[index] = Saved(self.nowhere.data(), 0)

    def open_level(self) -> cython.void:
        ensure(not self.failed and (self.level() > 0 or self.changes.empty()))
        self.level_starts.push_back(self.changes.size())
        self.saved_starts.push_back(self.saved.size())

    def undo_to(self, level: i32) -> cython.void:
        ensure(level < self.level())
        for position in range(self.changes.size() - 1, self.level_starts[level] - 1, -1):
            change = cython.address(self.changes[position])
            if change.is_hole:
                holes = self.holes_of(change.var)
                mend(holes, Hole(change.lo, change.hi, position))
            else:
                self.upper[change.var] = change.hi
                self.latest[change.var] = change.previous
        for index in range(self.saved.size() - 1, self.saved_starts[level] - 1, -1):
            self.saved[index].place[0] = self.saved[index].value
        self.changes.resize(self.level_starts[level])
        self.saved.resize(self.saved_starts[level])
        self.level_starts.resize(level)
        self.saved_starts.resize(level)
        self.failed = False


@cython.cfunc
def _refuse(d: Domains, values: Range, reason: Reason) -> cython.void:
    if not d.failed:
        d.failed = True
        d.refused = values
        d.refused_reason = reason
        d.failed_at = d.changes.size()


@cython.cfunc
@cython.inline
def _push_bound(d: Domains, var: Var, bound: i64, reason: Reason) -> cython.void:
    level = d.level()
    position = d.changes.size()
    d.changes.push_back(Change(bound + 1, d.upper[var], var, False, d.latest[var], level, reason))
    d.upper[var] = bound
    if level == 0:
        d.root_upper[var] = bound
    else:
        d.latest[var] = position


@cython.cfunc
@cython.inline
def _skip_holes(d: Domains, var: Var) -> cython.void:
    """Moves a bound off a hole. As a change of its own, so that no reason has to explain it."""
    if d.was_hole(var, d.upper[var], NEVER):
        _push_bound(d, var, -d.skip_holes(var ^ 1, -d.upper[var]), Reason(Source.SKIP, 0))


@cython.cfunc
def _push_hole(d: Domains, values: Range, reason: Reason) -> cython.void:
    var = values.var
    if not d.has_holes(var):
        d.hole_index[var >> 1] = d.holes.size()
        d.holes.resize(d.holes.size() + 1)
        open_holes(cython.address(d.holes.back()), -d.root_upper[var ^ 1], d.root_upper[var])
    position = d.changes.size() if d.level() > 0 else NONE
    punch(d.holes_of(var), Hole(values.lo, values.hi, position))
    d.changes.push_back(Change(values.lo, values.hi, var, True, NONE, d.level(), reason))
    if values.hi == d.upper[var]:
        _skip_holes(d, var)
    elif values.lo == -d.upper[var ^ 1]:
        _skip_holes(d, var ^ 1)
