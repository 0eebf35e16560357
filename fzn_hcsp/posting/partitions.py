"""Splits a sum into sets of terms that an alldifferent keeps apart (Banković, Algorithm 4)."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    Summand,
    View,
    equals,
    guard_literal,
    opposite,
    plain,
)
from cython.cimports.fzn_hcsp.native import check_signals, f64, i32, i64, i128, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.linear.distinct_sum import post_distinct_sum
from cython.cimports.fzn_hcsp.propagators.linear.distinct_types import Member, Membership, Partition

MAX_GROUPS = cython.declare(i32, 64)  # of one variable, so that a sum is split in O(n log n)
MAX_MAGNITUDE = cython.declare(f64, 2.3e18)  # a little under 2**61


@cython.cclass
class Partitions:
    """Terms have positive coefficients, so a negated variable is in its group's mirror image."""

    engine: Engine
    is_automatic: bool
    memberships: vector[vector[Membership]]  # by variable
    terms: vector[Summand]  # the sum at hand
    hits: vector[Membership]  # its memberships, by group and term
    placed: vector[i32]  # by term: whether it is among the members
    members: vector[Member]
    parts: vector[Partition]

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    def index(self, groups: vector[vector[View]], is_automatic: bool) -> cython.int:
        self.is_automatic = is_automatic
        for group in range(groups.size()):
            check_signals()
            for x in groups[group]:
                _enrol(self, x, group)
        return 0

    def post_at_most(self, guard: Guard, terms: vector[Summand], limit: i128) -> cython.int:
        """Adds the redundant propagator of `guard -> terms <= limit`, if it may help."""
        self.terms.swap(terms)
        _gather_hits(self)
        if self.hits.size() < 2:
            return 0
        _choose_partitions(self)
        if self.parts.empty() or (self.is_automatic and not _is_promising(self)):
            return 0
        for term in range(self.terms.size()):
            if not self.placed[term]:
                _place(self, term, 0)
        if _magnitude(self) + abs(cython.cast(f64, limit)) > MAX_MAGNITUDE:
            return 0
        shifted = cython.cast(i64, limit)
        for member in self.members:
            shifted += member.coefficient * member.item.offset
        return post_distinct_sum(
            self.engine, guard, self.members, self.parts, shifted, self.is_automatic
        )

    def forbid_tie(self, guard: Guard, terms: vector[Summand], total: i64) -> cython.void:
        """Where `guard -> x + y = total`, rules out the value at which two items would meet."""
        self.terms.swap(terms)
        _gather_hits(self)
        for index in range(1, self.hits.size()):
            x, y = self.hits[index - 1], self.hits[index]
            twice = total + y.offset - x.offset
            if x.group == y.group and twice % 2 == 0:
                tie = equals(plain(self.terms[0].var), twice // 2)
                self.engine.require_either(guard_literal(guard ^ 1), opposite(tie))


@cython.cfunc
def _enrol(split: Partitions, x: View, group: i32) -> cython.void:
    """Once a group. Two items that mirror each other, as after x + y = c, may not meet."""
    if x.var >> 1 >= split.memberships.size():
        split.memberships.resize((x.var >> 1) + 1)
    known = cython.address(split.memberships[x.var >> 1])
    entry = Membership(-x.offset if x.var & 1 else x.offset, 2 * group + (x.var & 1), NONE)
    if known.empty() or known.back().group >> 1 < group:
        if known.size() < MAX_GROUPS:
            known.push_back(entry)
    elif known.back().group != entry.group and (known.back().offset + entry.offset) % 2 == 0:
        tie = equals(plain(x.var & ~1), -((known.back().offset + entry.offset) // 2))
        split.engine.require(opposite(tie))


@cython.cfunc
def _by_group(a: Membership, b: Membership) -> bool:
    return a.group < b.group or (a.group == b.group and a.term < b.term)


@cython.cfunc
def _is_heavier(a: Member, b: Member) -> bool:
    if a.coefficient != b.coefficient:
        return a.coefficient > b.coefficient
    return a.item.var < b.item.var


@cython.cfunc
def _gather_hits(split: Partitions) -> cython.void:
    split.hits.clear()
    for term in range(split.terms.size()):
        var = split.terms[term].var
        if var >> 1 < split.memberships.size():
            for known in split.memberships[var >> 1]:
                offset = -known.offset if var & 1 else known.offset
                split.hits.push_back(Membership(offset, known.group ^ (var & 1), term))
    sort_by(split.hits.begin(), split.hits.end(), _by_group)


@cython.cfunc
def _choose_partitions(split: Partitions) -> cython.void:
    """Largest first. A group is counted again only when its old count comes up."""
    split.members.clear()
    split.parts.clear()
    split.placed.assign(split.terms.size(), False)
    by_size = cython.declare(vector[vector[i32]])  # each group as its first hit
    by_size.resize(split.terms.size() + 1)
    for start in range(split.hits.size()):
        if start == 0 or split.hits[start].group != split.hits[start - 1].group:
            by_size[_count_unplaced(split, start)].push_back(start)
    for size in range(split.terms.size(), 1, -1):
        for start in by_size[size]:
            left = _count_unplaced(split, start)
            if left == size:
                _add_partition(split, start)
            else:
                by_size[left].push_back(start)


@cython.cfunc
def _group_end(split: Partitions, start: i32) -> i32:
    end = start
    while end < split.hits.size() and split.hits[end].group == split.hits[start].group:
        end += 1
    return end


@cython.cfunc
def _count_unplaced(split: Partitions, start: i32) -> i32:
    count: i32 = 0
    for index in range(start, _group_end(split, start)):
        count += not split.placed[split.hits[index].term]
    return count


@cython.cfunc
def _add_partition(split: Partitions, start: i32) -> cython.void:
    first = split.members.size()
    for index in range(start, _group_end(split, start)):
        hit = split.hits[index]
        if not split.placed[hit.term]:
            _place(split, hit.term, hit.offset)
    sort_by(split.members.begin() + first, split.members.end(), _is_heavier)
    split.parts.push_back(Partition(first, split.members.size(), 0, 0))


@cython.cfunc
def _place(split: Partitions, term: i32, offset: i64) -> cython.void:
    split.placed[term] = True
    item = View(split.terms[term].var, offset)
    split.members.push_back(Member(split.terms[term].coefficient, item, 0, 0, 0, NONE, False))


@cython.cfunc
def _is_promising(split: Partitions) -> bool:
    """The partitions hold all the terms, or half of them and more than a pair."""
    covered, size = split.members.size(), split.terms.size()
    return covered == size or (covered > 2 and 2 * covered >= size)


@cython.cfunc
def _magnitude(split: Partitions) -> f64:
    """Of the terms in any matching, and of what their offsets add to the limit."""
    d = split.engine.domains
    total: f64 = 0
    for member in split.members:
        largest = max(abs(d.lb(member.item)), abs(d.ub(member.item))) + abs(member.item.offset)
        total += cython.cast(f64, member.coefficient) * (largest + split.members.size() + 64)
    return total
