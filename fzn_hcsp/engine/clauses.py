"""Unit propagation of signed clauses, by two watched variables.

A clause's first two literals are watched, each for the one event that could make it false. A set
is watched through a witness: one of its values that the variable still has. A mask needs none,
since its watch holds it whole.
"""

import cython
from cython.cimports.fzn_hcsp.engine.arena import Arena
from cython.cimports.fzn_hcsp.engine.buckets import redraw
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.packed import (
    MAX_INLINE,
    Form,
    Packed,
    form_of,
    mask_in,
    number_of,
    pack,
    var_of,
)
from cython.cimports.fzn_hcsp.engine.set_literals import (
    restrict_to,
    surely_within,
    witness,
    witness_at,
)
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Literal,
    Range,
    Reason,
    Source,
    Var,
    plain,
    unsigned_range,
)
from cython.cimports.fzn_hcsp.engine.watch import (
    ValueWatches,
    Watch,
    WatchList,
    add_watch,
    bucket_at,
    bucket_of,
    key_of,
    on_bound,
    on_fixing,
    on_removal,
)
from cython.cimports.fzn_hcsp.native import INFINITY, Indices, Words, ensure, i32, i64, u64, vector

MAX_SPARE = cython.declare(i64, 4)  # a bucket with so many times the room it needs gives it back


@cython.cclass
class Clauses(Arena):
    lists: vector[WatchList]  # by event
    by_values: vector[ValueWatches]  # by variable
    rekeyed: vector[Watch]  # scratch: watches with a new witness, bound for the list being read
    watches_read: i64

    def disjoin(self, literal: Literal) -> cython.void:
        """Adds a disjunct to the draft."""
        if literal.inside:
            self.draft.push_back(Range(literal.var, literal.lo, literal.hi))
        else:
            self.draft.push_back(Range(literal.var, -INFINITY, literal.lo - 1))
            self.draft.push_back(Range(literal.var, literal.hi + 1, INFINITY))

    def add(self, d: Domains) -> cython.void:
        """Makes the draft a clause of the problem. At the root only."""
        ensure(d.level() == 0)
        clause = self.append(d)
        if clause == NONE:
            return
        if self.size(clause) >= 2:
            _watch_both(self, d, clause, 0)
            return
        if self.size(clause) == 0:
            d.fail(Reason(Source.AXIOM, 0))
        else:
            _impose(self, d, clause, self.words[clause + 1])
        self.words.resize(clause)

    def add_asserting(self, d: Domains, asserted: Var, runner_up: Var, level: i32) -> i32:
        """Stores the draft and propagates it. It is false but for its literal on `asserted`.

        The literal on `runner_up` was the last to turn false, at `level`.
        """
        clause = self.append(d)
        ensure(clause != NONE and self.size(clause) > 0)
        _move_to(self, clause, asserted, 1)
        if self.size(clause) >= 2:
            _move_to(self, clause, runner_up, 2)
            _watch_both(self, d, clause, d.level_starts[level - 1])
        _impose(self, d, clause, self.words[clause + 1])
        return clause

    def wake(self, d: Domains, position: i32) -> cython.void:
        """Propagates the clauses that the change at `position` may have made unit."""
        change = cython.address(d.changes[position])
        var = change.var
        is_bound: bool = not change.is_hole
        lost = Range(var, change.lo, change.hi)
        if is_bound:
            _wake_list(self, d, on_bound(var), lost)
        if not self.by_values[var >> 1].masks.empty():
            _wake_masks(self, d, var & ~1)
        if not self.by_values[var >> 1].has_keys:
            return
        _wake_list(self, d, on_removal(var), unsigned_range(lost))
        is_last: bool = d.upper[var] == lost.lo - 1 and d.latest[var ^ 1] < position
        if is_bound and d.width(var) == 0 and is_last:
            value = d.upper[var & ~1]
            _wake_list(self, d, on_fixing(var), Range(var, value, value))

    def compact(self, d: Domains, first: i32) -> cython.void:
        """Deletes the clauses labelled NONE, from clause `first` on. None of them is a reason."""
        moves = cython.declare(vector[i32])
        moves.assign(self.words.size() - first, NONE)
        clause = kept = first
        while clause < self.words.size():
            length = self.length(clause)
            if self.label(clause) != NONE:
                moves[clause - first] = kept
                for index in range(length):
                    self.words[kept + index] = self.words[clause + index]
                kept += length
            clause += length
        self.words.resize(kept)
        _follow_moves(self, d, first, moves.data())


@cython.cfunc
def _follow_moves(clauses: Clauses, d: Domains, first: i32, moves: Indices) -> cython.void:
    for position in range(d.changes.size()):
        reason = cython.address(d.changes[position].reason)
        if reason.source == Source.CLAUSE and reason.data >= first:
            reason.data = moves[reason.data - first]
    for event in range(clauses.lists.size()):
        watches = cython.address(clauses.lists[event])
        for index in range(watches.further.size() + 1):
            _renumber(bucket_at(watches, index), first, moves)
    for number in range(clauses.by_values.size()):
        _renumber(cython.address(clauses.by_values[number].masks), first, moves)


@cython.cfunc
def _renumber(bucket: cython.pointer[vector[Watch]], first: i32, moves: Indices) -> cython.void:
    watches = bucket.data()
    kept: i32 = 0
    for slot in range(bucket.size()):
        watch = watches[slot]
        if watch.clause >> 1 >= first:
            watch.clause = 2 * moves[(watch.clause >> 1) - first] + (watch.clause & 1)
        if watch.clause >= 0:
            watches[kept] = watch
            kept += 1
    bucket.resize(kept)
    if bucket.capacity() > MAX_SPARE * (kept + 4):
        bucket.shrink_to_fit()


@cython.cfunc
def _move_to(clauses: Clauses, clause: i32, var: Var, slot: i32) -> cython.void:
    words: Words = clauses.words.data() + clause
    index = slot
    while var_of(words[index]) >> 1 != var >> 1:
        index += 1
    ensure(index <= clauses.size(clause))
    words[slot], words[index] = words[index], words[slot]


@cython.cfunc
def _watch_both(clauses: Clauses, d: Domains, clause: i32, second_alive_at: i32) -> cython.void:
    words: Words = clauses.words.data() + clause
    first, second = words[1], words[2]
    has_set: bool = form_of(first) == Form.IN_SET or form_of(second) == Form.IN_SET
    is_pair: bool = clauses.size(clause) == 2 and not has_set
    tagged = 2 * clause + is_pair
    _watch(clauses, first, _key(d, words, first), tagged, second)
    key = number_of(second)
    if form_of(second) == Form.IN_SET:
        key = witness_at(d, var_of(second), words + key, second_alive_at)
        ensure(key != INFINITY)
    _watch(clauses, second, key, tagged, first)


@cython.cfunc
@cython.inline
def _watch(
    clauses: Clauses, literal: Packed, key: i64, tagged: i32, blocker: Packed
) -> cython.void:
    var, form = var_of(literal), form_of(literal)
    if form == Form.IN_MASK:
        clauses.by_values[var >> 1].masks.push_back(Watch(number_of(literal), tagged, blocker))
        return
    event = on_bound(var)
    if form != Form.AT_LEAST:
        event = on_fixing(var) if form == Form.NOT_EQUAL else on_removal(var)
        clauses.by_values[var >> 1].has_keys = True
    add_watch(cython.address(clauses.lists[event]), Watch(key_of(key), tagged, blocker))


@cython.cfunc
@cython.inline
def _key(d: Domains, words: Words, literal: Packed) -> i64:
    """The value to watch for `literal`, or INFINITY if it is false."""
    var, number = var_of(literal), number_of(literal)
    if form_of(literal) == Form.AT_LEAST:
        return number if d.upper[var] >= number else INFINITY
    if form_of(literal) == Form.EQUAL:
        return number if d.has(plain(var), number) else INFINITY
    if form_of(literal) == Form.NOT_EQUAL:
        return INFINITY if d.upper[var] == number and d.width(var) == 0 else number
    if form_of(literal) == Form.IN_MASK:
        return 0 if d.mask_of(var) & mask_in(literal) else INFINITY
    return witness(d, var, words + number)


@cython.cfunc
@cython.inline
def _inline_holds(d: Domains, literal: Packed) -> bool:
    var, number = var_of(literal), number_of(literal)
    if form_of(literal) == Form.AT_LEAST:
        return -d.upper[var ^ 1] >= number
    if form_of(literal) == Form.EQUAL:
        return d.upper[var] == number and d.width(var) == 0
    if form_of(literal) == Form.IN_MASK:
        return not d.mask_of(var) & ~mask_in(literal)
    return form_of(literal) == Form.NOT_EQUAL and not d.has(plain(var), number)


@cython.cfunc
@cython.inline
def _holds(d: Domains, words: Words, literal: Packed) -> bool:
    if form_of(literal) == Form.IN_SET:
        return surely_within(d, var_of(literal), words + number_of(literal))
    return _inline_holds(d, literal)


@cython.cfunc
@cython.inline
def _stand_in(d: Domains, literal: Packed) -> Packed:
    """A blocker for a set that holds. Only an inline literal can block: the value, once fixed."""
    var = var_of(literal)
    is_inline: bool = d.width(var) == 0 and abs(d.upper[var]) <= MAX_INLINE
    return pack(Form.EQUAL, var, d.upper[var]) if is_inline else literal


@cython.cfunc
def _impose(clauses: Clauses, d: Domains, clause: i32, literal: Packed) -> cython.void:
    """Makes the clause's last possible literal true, or fails on the whole clause."""
    words: Words = clauses.words.data() + clause
    reason = Reason(Source.CLAUSE, clause)
    var, number = var_of(literal), number_of(literal)
    if _key(d, words, literal) == INFINITY:
        d.fail(reason)
    elif form_of(literal) == Form.AT_LEAST:
        d.set_lb(plain(var), number, reason)
    elif form_of(literal) == Form.EQUAL:
        d.set_lb(plain(var), number, reason)
        d.set_ub(plain(var), number, reason)
    elif form_of(literal) == Form.NOT_EQUAL:
        d.exclude(plain(var), number, number, reason)
    else:
        restrict_to(d, var, clauses.set_of(d, clause, literal), reason)


@cython.cfunc
@cython.inline
def _wake_list(clauses: Clauses, d: Domains, event: i32, keys: Range) -> cython.void:
    watches = cython.address(clauses.lists[event])
    if watches.first.empty() and watches.further.empty():
        return
    if watches.credit < 0:
        redraw(watches)
    lo, hi = key_of(keys.lo), key_of(keys.hi)
    for index in range(bucket_of(watches, lo), bucket_of(watches, hi) + 1):
        bucket = bucket_at(watches, index)
        if not bucket.empty() and not d.failed:
            watches.credit -= _wake_bucket(clauses, d, bucket, keys.var, lo, hi)
    while not clauses.rekeyed.empty():
        add_watch(watches, clauses.rekeyed.back())
        clauses.rekeyed.pop_back()


@cython.cfunc
def _wake_bucket(
    clauses: Clauses, d: Domains, bucket: cython.pointer[vector[Watch]], var: Var, lo: i32, hi: i32
) -> i32:
    """Visits the watches with a key in lo..hi. Returns how many others it had to read."""
    watches = bucket.data()
    kept: i32 = 0
    others: i32 = 0
    clauses.watches_read += bucket.size()
    for index in range(bucket.size()):
        watch = watches[index]
        if watch.key < lo or watch.key > hi:
            others += 1
        elif not _stays(clauses, d, cython.address(watch), var):
            continue
        watches[kept] = watch
        kept += 1
    bucket.resize(kept)
    return others


@cython.cfunc
def _wake_masks(clauses: Clauses, d: Domains, var: Var) -> cython.void:
    """Once for all the changes to `var` that are waiting."""
    listed = cython.address(clauses.by_values[var >> 1])
    values: u64 = d.mask_of(var)
    if listed.read_with == values and listed.read_in == d.epoch:
        return
    listed.read_with, listed.read_in = values, d.epoch
    clauses.watches_read += listed.masks.size() // 4
    watches = listed.masks.data()
    kept: i32 = 0
    for index in range(listed.masks.size()):
        watch = watches[index]
        if watch.key & values or _stays(clauses, d, cython.address(watch), var):
            watches[kept] = watch
            kept += 1
    listed.masks.resize(kept)


@cython.cfunc
@cython.inline
def _stays(clauses: Clauses, d: Domains, watch: cython.pointer[Watch], var: Var) -> bool:
    """Deals with a watch on `var` whose event has come, and says whether it is to be kept."""
    if _inline_holds(d, watch.blocker) or d.failed:
        return True
    if not watch.clause & 1:
        return _visit(clauses, d, watch, var)
    _impose(clauses, d, watch.clause >> 1, watch.blocker)
    return True


@cython.cfunc
@cython.inline
def _visit(clauses: Clauses, d: Domains, watch: cython.pointer[Watch], var: Var) -> bool:
    """Moves the watch on `var`, or else propagates the clause. Returns whether the watch stays."""
    clause = watch.clause >> 1
    words: Words = clauses.words.data() + clause
    if var_of(words[1]) >> 1 == var >> 1:
        words[1], words[2] = words[2], words[1]
    other, own = words[1], words[2]
    watch.blocker = other
    if _holds(d, words, other):
        if form_of(other) == Form.IN_SET:
            watch.blocker = _stand_in(d, other)
        return True
    if form_of(own) == Form.IN_SET:
        if _holds(d, words, own):
            return True
        key = _key(d, words, own)
        if key != INFINITY:
            clauses.rekeyed.push_back(Watch(key_of(key), watch.clause, other))
            return False
    end, start = clauses.size(clause) + 1, 3 + clauses.cursor(clause)
    index = _first_possible(d, words, start, end)
    if index == NONE:
        index = _first_possible(d, words, 3, start)
    if index == NONE:
        _impose(clauses, d, clause, other)
        return True
    clauses.set_cursor(clause, index - 3)
    words[2], words[index] = words[index], own
    _watch(clauses, words[2], _key(d, words, words[2]), watch.clause, other)
    return False


@cython.cfunc
@cython.inline
def _first_possible(d: Domains, words: Words, start: i32, end: i32) -> i32:
    for index in range(start, end):
        if _key(d, words, words[index]) != INFINITY:
            return index
    return NONE
