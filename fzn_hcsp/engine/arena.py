"""Signed clauses in memory. A clause is known by the index of its first word.

That word holds its size, a cursor, and a label for its owner's use. One packed literal per variable
follows, and then the sets that no mask holds: each is a count of ranges, and their ends in order.
"""

import cython
from cython.cimports.fzn_hcsp.engine.packed import (
    MASK_BITS,
    MAX_INLINE,
    Form,
    Packed,
    form_of,
    mask_in,
    number_of,
    pack,
    var_of,
)
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Range,
    Shape,
    Summand,
    Term,
    Var,
    plain,
    unsigned_range,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    Words,
    exhaust_memory,
    i32,
    i64,
    sort_by,
    trailing_zeros,
    u64,
    vector,
)

MAX_WORDS = cython.declare(i32, 1 << 30)  # a watch holds twice a clause's index in 32 bits


@cython.cclass
class Arena:
    words: vector[i64]
    draft: vector[Range]  # the disjunction that `append` is to store
    merged: vector[Range]  # scratch: one literal
    sets: vector[i64]  # scratch: one clause's sets, or one mask as a set

    def append(self, trail: Trail) -> i32:
        """Stores and clears the draft, simplified by the root domains. NONE if it holds there."""
        for index in range(self.draft.size()):
            self.draft[index] = unsigned_range(self.draft[index])
        sort_by(self.draft.begin(), self.draft.end(), _precedes)
        clause = self.words.size()
        if clause >= MAX_WORDS:
            exhaust_memory()
        self.words.push_back(0)
        self.sets.clear()
        is_needed: bool = _append_literals(self, trail)
        self.draft.clear()
        if not is_needed:
            self.words.resize(clause)
            return NONE
        _append_sets(self, clause)
        return clause

    def explain(self, trail: Trail, clause: i32, pivot: Var) -> cython.void:
        """States as premises that every literal is false, but for the one on `pivot`."""
        for index in range(clause + 1, clause + 1 + self.size(clause)):
            literal = self.words[index]
            var, number = var_of(literal), number_of(literal)
            if var >> 1 == pivot >> 1:
                continue
            if form_of(literal) == Form.AT_LEAST:
                trail.premises.push_back(Range(var, number, INFINITY))
            elif form_of(literal) == Form.EQUAL:
                trail.premises.push_back(Range(var, number, number))
            elif form_of(literal) == Form.NOT_EQUAL:
                trail.because_lb(plain(var), number)
                trail.because_ub(plain(var), number)
            else:
                values = self.set_of(trail, clause, literal)
                for end in range(1, 2 * values[0], 2):
                    trail.premises.push_back(Range(var, values[end], values[end + 1]))

    def set_of(self, trail: Trail, clause: i32, literal: Packed) -> Words:
        """The count and the ranges of a set or a mask. They last until the next call."""
        if form_of(literal) == Form.IN_SET:
            return self.words.data() + clause + number_of(literal)
        origin, mask = trail.narrow[var_of(literal) >> 1].origin, mask_in(literal)
        self.sets.assign(1, 0)
        while mask:
            first = trailing_zeros(mask)
            mask += cython.cast(u64, 1) << first  # carries through the lowest run of ones
            end = trailing_zeros(mask)
            mask &= mask - 1
            self.sets[0] += 1
            self.sets.push_back(origin + first if first > 0 else -INFINITY)
            self.sets.push_back(origin + end - 1 if end < MASK_BITS else INFINITY)
        return self.sets.data()

    def as_linear(self, trail: Trail, clause: i32, term: cython.pointer[Term]) -> bool:
        """As "at least one of them", if all its variables had two values at the root."""
        term.shape, term.limit = Shape.LINEAR, -1
        term.summands.clear()
        for index in range(clause + 1, clause + 1 + self.size(clause)):
            literal = self.words[index]
            x = plain(var_of(literal))
            if form_of(literal) != Form.AT_LEAST or trail.root_ub(x) > number_of(literal):
                return False
            if trail.root_lb(x) < number_of(literal) - 1 or abs(number_of(literal)) > 1:
                return False
            term.summands.push_back(Summand(1, x.var ^ 1))
            term.limit += 1 - number_of(literal)
        return True

    def length(self, clause: i32) -> i32:
        """In words."""
        total = 1 + self.size(clause)
        for index in range(clause + 1, clause + 1 + self.size(clause)):
            if form_of(self.words[index]) == Form.IN_SET:
                total += 1 + 2 * self.words[clause + number_of(self.words[index])]
        return total


@cython.cfunc
@cython.inline
def _precedes(a: Range, b: Range) -> bool:
    return a.var < b.var or (a.var == b.var and a.lo < b.lo)


@cython.cfunc
def _append_literals(arena: Arena, trail: Trail) -> bool:
    """One literal for each variable of the sorted draft. False if one of them always holds."""
    index: i32 = 0
    while index < arena.draft.size():
        var = arena.draft[index].var
        arena.merged.clear()
        while index < arena.draft.size() and arena.draft[index].var == var:
            _merge(arena, trail, arena.draft[index])
            index += 1
        if arena.merged.empty():
            continue
        if arena.merged[0].lo == trail.root_lb(plain(var)):
            arena.merged[0].lo = -INFINITY
        if arena.merged.back().hi == trail.root_ub(plain(var)):
            arena.merged.back().hi = INFINITY
        if arena.merged[0].lo == -INFINITY and arena.merged[0].hi == INFINITY:
            return False
        arena.words.push_back(_pack_merged(arena, trail, var))
    return True


@cython.cfunc
@cython.inline
def _next_root_value(trail: Trail, var: Var, value: i64) -> i64:
    return trail.next_value_at(plain(var), value, 0)


@cython.cfunc
def _merge(arena: Arena, trail: Trail, values: Range) -> cython.void:
    """Ranges are trimmed to root values, and joined where no root value lies between them."""
    var = values.var
    lo = _next_root_value(trail, var, values.lo)
    hi = -_next_root_value(trail, var ^ 1, -values.hi)
    if lo > hi:
        return
    if not arena.merged.empty() and lo <= _next_root_value(trail, var, arena.merged.back().hi + 1):
        arena.merged.back().hi = max(arena.merged.back().hi, hi)
    else:
        arena.merged.push_back(Range(var, lo, hi))


@cython.cfunc
def _pack_merged(arena: Arena, trail: Trail, var: Var) -> Packed:
    first, last = arena.merged[0], arena.merged.back()
    if arena.merged.size() == 1:
        if first.hi == INFINITY and abs(first.lo) <= MAX_INLINE:
            return pack(Form.AT_LEAST, var, first.lo)
        if first.lo == -INFINITY and abs(first.hi) <= MAX_INLINE:
            return pack(Form.AT_LEAST, var ^ 1, -first.hi)
        if first.lo == first.hi and abs(first.lo) <= MAX_INLINE:
            return pack(Form.EQUAL, var, first.lo)
    elif arena.merged.size() == 2 and first.lo == -INFINITY and last.hi == INFINITY:
        missing = _next_root_value(trail, var, first.hi + 1)
        if _next_root_value(trail, var, missing + 1) == last.lo and abs(missing) <= MAX_INLINE:
            return pack(Form.NOT_EQUAL, var, missing)
    if trail.narrow[var >> 1].fits_mask:
        return _pack_mask(arena, var, trail.narrow[var >> 1].origin)
    offset = arena.sets.size()
    arena.sets.push_back(arena.merged.size())
    for values in arena.merged:
        arena.sets.push_back(values.lo)
        arena.sets.push_back(values.hi)
    return pack(Form.IN_SET, var, offset)


@cython.cfunc
def _pack_mask(arena: Arena, var: Var, origin: i64) -> Packed:
    mask: u64 = 0
    for values in arena.merged:
        first, last = max(values.lo - origin, 0), min(values.hi - origin, MASK_BITS - 1)
        mask |= (cython.cast(u64, 2) << last) - (cython.cast(u64, 1) << first)
    return pack(Form.IN_MASK, var, cython.cast(i32, mask))


@cython.cfunc
def _append_sets(arena: Arena, clause: i32) -> cython.void:
    size = arena.words.size() - clause - 1
    arena.words[clause] = size
    for index in range(clause + 1, clause + 1 + size):
        literal = arena.words[index]
        if form_of(literal) == Form.IN_SET:
            arena.words[index] = pack(Form.IN_SET, var_of(literal), number_of(literal) + size + 1)
    for word in arena.sets:
        arena.words.push_back(word)
