"""Changing the domains, and undoing the changes."""

import cython
from cython.cimports.fzn_hcsp.engine.holes import mend, open_holes, punch
from cython.cimports.fzn_hcsp.engine.packed import MASK_BITS, MAX_VARIABLES
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    NEVER,
    NONE,
    RELEASED,
    Change,
    Hole,
    Level,
    Literal,
    Narrow,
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
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    ensure,
    exhaust_memory,
    i32,
    i64,
    sort_by,
    vector,
)

# Damping drops a step of less than an eighth of the domain, unless few values are left.
SMALL_STEP_SHIFT = cython.declare(i32, 3)
FEW_VALUES = cython.declare(i64, 64)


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
    levels: vector[Level]  # like `level_starts`
    nowhere: vector[i64]  # takes the saved values of propagators that are gone
    epoch: i64  # changes with the level, so that a number need be saved only once in each
    records: vector[i64]  # a stack for reasons too large for `data`, cut back with their changes
    decided: vector[i32]  # the positions of the changes that `decide` made
    is_damping: bool  # set by the engine while it cuts creeping short
    visits: i64  # items that propagators have read in long loops: work beyond their runs

    def __init__(self) -> None:
        self.add_variable(0, 0)
        self.nowhere.resize(1)

    def add_variable(self, lo: i64, hi: i64) -> Var:
        ensure(-MAX_VALUE <= lo <= hi <= MAX_VALUE)
        if self.narrow.size() == MAX_VARIABLES:
            exhaust_memory()
        for side in range(2):
            bound = -lo if side else hi
            self.upper.push_back(bound)
            self.root_upper.push_back(bound)
            self.latest.push_back(NONE)
        self.hole_index.push_back(NONE)
        self.narrow.push_back(Narrow(lo if hi - lo < 64 else INFINITY, 0, hi - lo < MASK_BITS))
        return self.upper.size() - 2

    def lower_upper(self, var: Var, bound: i64, reason: Reason) -> cython.void:
        ensure(bound < self.upper[var])
        if bound < self.lb(plain(var)):
            _refuse(self, Range(var, self.lb(plain(var)), INFINITY), reason)
        elif not (self.is_damping and _is_small_step(self, var, bound)):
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

    def decide(self, literal: Literal) -> cython.void:
        first = self.changes.size()
        self.impose(literal, Reason(Source.DECISION, 0))
        _note_decided(self, first)

    def forget_released(self) -> cython.void:
        for index in range(self.saved.size()):
            if self.saved[index].place[0] == RELEASED:
                self.saved[index] = Saved(self.nowhere.data(), 0)

    def open_level(self) -> cython.void:
        ensure(not self.failed and (self.level() > 0 or self.changes.empty()))
        self.level_starts.push_back(self.changes.size())
        self.levels.push_back(Level(self.saved.size(), self.records.size()))
        self.epoch += 1

    def undo_to(self, level: i32) -> cython.void:
        ensure(level < self.level())
        _undo_changes(self, self.level_starts[level])
        start = self.levels[level]
        _restore_saved(self, start.saved)
        self.records.resize(start.records)
        self.level_starts.resize(level)
        self.levels.resize(level)
        self.epoch += 1
        self.failed = False

    def condense(self, is_floor: bool) -> cython.void:
        """Rewrites this level with one change for each bound and gap. The domains stay the same.

        The reason of each is the whole path. On the floor, where any change may rest on a closed
        branch and none is ever resolved, they all become decisions.
        """
        first = self.level_starts.back()
        if not is_floor and not self.decided.empty():
            first = max(first, self.decided.back() + 1)
        holes = cython.declare(vector[Range])
        bounds = cython.declare(vector[Range])
        for position in range(first, self.changes.size()):
            change = self.changes[position]
            x = plain(change.var)
            if change.is_hole and change.hi > self.lb(x) and change.lo < self.ub(x):
                holes.push_back(Range(change.var, change.lo, change.hi))
            elif not change.is_hole and self.latest[change.var] == position:
                bounds.push_back(Range(change.var, change.lo, INFINITY))
        _undo_changes(self, first)
        self.records.resize(self.levels.back().records)
        _condense_saved(self)
        _join_adjacent(cython.address(holes))
        reason = Reason(Source.DECISION if is_floor else Source.PATH, 0)
        for gone in holes:
            self.exclude(plain(gone.var), gone.lo, gone.hi, reason)
        for gone in bounds:
            self.set_ub(plain(gone.var), gone.lo - 1, reason)
        _note_decided(self, first)


@cython.cfunc
@cython.inline
def _undo_changes(d: Domains, first: i32) -> cython.void:
    for position in range(d.changes.size() - 1, first - 1, -1):
        change = cython.address(d.changes[position])
        if change.is_hole:
            mend(d.holes_of(change.var), Hole(change.lo, change.hi, position))
            _copy_holes(d, change.var)
        else:
            d.upper[change.var] = change.hi
            d.latest[change.var] = change.previous
    d.changes.resize(first)
    while not d.decided.empty() and d.decided.back() >= first:
        d.decided.pop_back()
    if not d.histories.empty():
        d.cut_histories(first)


@cython.cfunc
def _condense_saved(d: Domains) -> cython.void:
    """A number is saved anew each time that the search comes back to this level. Once will do."""
    first = d.levels.back().saved
    current = cython.declare(vector[Saved])
    for index in range(first, d.saved.size()):
        current.push_back(Saved(d.saved[index].place, d.saved[index].place[0]))
    _restore_saved(d, first)
    sort_by(current.begin(), current.end(), _is_stored_before)
    for index in range(current.size()):
        if index == 0 or current[index].place != current[index - 1].place:
            d.save(cython.address(current[index].place[0]))
            current[index].place[0] = current[index].value


@cython.cfunc
@cython.inline
def _restore_saved(d: Domains, first: i32) -> cython.void:
    for index in range(d.saved.size() - 1, first - 1, -1):
        d.saved[index].place[0] = d.saved[index].value
    d.saved.resize(first)


@cython.cfunc
def _is_stored_before(a: Saved, b: Saved) -> bool:
    return cython.cast(i64, a.place) < cython.cast(i64, b.place)


@cython.cfunc
def _starts_before(a: Range, b: Range) -> bool:
    return a.var < b.var or (a.var == b.var and a.lo < b.lo)


@cython.cfunc
def _join_adjacent(holes: cython.pointer[vector[Range]]) -> cython.void:
    sort_by(holes.begin(), holes.end(), _starts_before)
    kept: i32 = 0
    for index in range(holes.size()):
        hole, last = holes.data()[index], cython.address(holes.data()[max(kept - 1, 0)])
        if kept > 0 and last.var == hole.var and hole.lo <= last.hi + 1:
            last.hi = max(last.hi, hole.hi)
        else:
            holes.data()[kept] = hole
            kept += 1
    holes.resize(kept)


@cython.cfunc
def _note_decided(d: Domains, first: i32) -> cython.void:
    for position in range(first, d.changes.size() if d.level() > 0 else 0):
        if d.changes[position].reason.source == Source.DECISION:
            d.decided.push_back(position)


@cython.cfunc
def _is_small_step(d: Domains, var: Var, bound: i64) -> bool:
    width = d.width(var)
    return width > FEW_VALUES and d.upper[var] - bound < width >> SMALL_STEP_SHIFT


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
        first = min(d.narrow[var >> 1].origin, -d.root_upper[var ^ 1])
        open_holes(cython.address(d.holes.back()), first, d.root_upper[var])
    position = d.changes.size() if d.level() > 0 else NONE
    punch(d.holes_of(var), Hole(values.lo, values.hi, position))
    _copy_holes(d, var)
    d.changes.push_back(Change(values.lo, values.hi, var, True, NONE, d.level(), reason))
    if values.hi == d.upper[var]:
        _skip_holes(d, var)
    elif values.lo == -d.upper[var ^ 1]:
        _skip_holes(d, var ^ 1)


@cython.cfunc
@cython.inline
def _copy_holes(d: Domains, var: Var) -> cython.void:
    if d.narrow[var >> 1].origin != INFINITY:
        d.narrow[var >> 1].holes = d.holes_of(var).bits[0]
