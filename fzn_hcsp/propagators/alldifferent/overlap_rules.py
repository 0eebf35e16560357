"""Lardeux et al.'s rules for overlapping alldifferents: OI2 and OIm, SI4.4 and SI2m.2m.

All are one count. Each of m permutations, the bases, must place a value. If no two can do so in the
same cell, and all those cells lie in m alldifferents, the covers, then every cover has the value
from a base, and its other cells lose it. With m = 1 this is a lock: OI2, and OIm once each cover
has had its turn. In a ring, bases and covers alternate, and a base is covered by its neighbours.
"""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range
from cython.cimports.fzn_hcsp.native import i8, i32, i64, trailing_zeros, u64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_places import Places
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_types import (
    Confinement,
    Slot,
    position_bit,
    rank_among,
)

# A step is a look at one cell, crossing or mask.
MAX_BASES = cython.declare(i32, 4)  # so a ring has at most 8 alldifferents
SEARCH_STEPS = cython.declare(i64, 2000)  # to find the rings of one permutation and value
CALL_STEPS = cython.declare(i64, 1000000)  # after these, what is left waits for the next call

# Locks and rings have a budget each, in which a domain event earns 1.
STEP_PRICE = cython.declare(i64, 16)
REMOVAL_REWARD = cython.declare(i64, 100 * STEP_PRICE)
CAP = cython.declare(i64, 1000000)

# What a group is in the deduction under way.
UNUSED = cython.declare(i8, 0)
BASE = cython.declare(i8, 1)
COVER = cython.declare(i8, 2)


def post_overlap_rules(engine: Engine, places: Places, is_budgeted: bool) -> cython.int:
    rules: OverlapRules = OverlapRules.__new__(OverlapRules)
    places.start()
    rules.places, rules.is_budgeted, rules.priority = places, is_budgeted, 3
    rules.lock_budget = rules.ring_budget = Budget(CAP, CAP)
    rules.roles.assign(places.groups.size(), UNUSED)
    rules.is_unsearched.assign(places.masks.size(), False)
    for cell in range(places.cells.size()):
        if not places.cells[cell].seats.empty():
            engine.watch_domain(rules, places.cells[cell].view.var, cell)
    return engine.add(rules)


@cython.final
@cython.cclass
class OverlapRules(Propagator):
    """A reason's data is the first of its confinements."""

    places: Places
    confinements: vector[Confinement]
    confinement_count: i64  # trailed; those beyond it are of undone deductions
    unsearched: vector[Slot]  # where a ring may have formed
    is_unsearched: vector[i8]  # by slot

    # The deduction under way. In a ring, base i lies between covers i and i + 1.
    value: i64
    bases: vector[Confinement]
    covers: vector[i32]
    roles: vector[i8]  # by group

    steps: i64  # of this call
    search_end: i64  # the step at which the search for a ring gives up
    removals: i64  # of this call
    is_budgeted: bool
    lock_budget: Budget
    ring_budget: Budget

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if d.level() == 0:
            self.places.note_root_change(tag)
            return True
        earn(cython.address(self.lock_budget), 1)
        earn(cython.address(self.ring_budget), 1)
        return is_solvent(cython.address(self.lock_budget))

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        """Any removal ends the call before the next ring, so that cheaper propagators go first."""
        self.steps, self.removals = self.places.catch_up(d), 0
        while not self.places.shrunk.empty() and not d.failed and self.steps < CALL_STEPS:
            self._examine(d, self.places.take_shrunk())
        self._settle(cython.address(self.lock_budget))
        if self.removals > 0:
            return
        self.steps = 0
        while not self.unsearched.empty() and self.removals == 0 and self.steps < CALL_STEPS:
            slot = self.unsearched.back()
            self.unsearched.pop_back()
            self.is_unsearched[self._index(slot)] = False
            self._find_rings(d, slot)
        self._settle(cython.address(self.ring_budget))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        while True:
            base = self.confinements[data]
            group = cython.address(self.places.groups[base.group])
            for position in range(group.cells.size()):
                if not base.allowed & position_bit(position):
                    d.because_lacks(self.places.cells[group.cells[position]].view, base.value)
            if base.is_last:
                return
            data += 1

    @cython.cfunc
    def _settle(self, budget: cython.pointer[Budget]) -> cython.void:
        if self.is_budgeted:
            spend(budget, STEP_PRICE * self.steps)
            earn(budget, REMOVAL_REWARD * self.removals)

    @cython.cfunc
    @cython.inline
    def _index(self, slot: Slot) -> i32:
        return self.places.groups[slot.group].first_slot + slot.rank

    @cython.cfunc
    @cython.inline
    def _places_in(self, permutation: i32) -> u64:
        """Of the value under way; none if the permutation does not have it."""
        group = cython.address(self.places.groups[permutation])
        rank = rank_among(cython.address(group.values), self.value)
        if rank == group.values.size() or group.values[rank] != self.value:
            return 0
        return self.places.masks[group.first_slot + rank]

    @cython.cfunc
    def _examine(self, d: Domains, slot: Slot) -> cython.void:
        """Applies the locks of a slot, and lists it for the search for rings."""
        group, index = cython.address(self.places.groups[slot.group]), self._index(slot)
        mask: u64 = self.places.masks[index]
        self.steps += 1
        if mask == 0:
            return
        first = trailing_zeros(mask)
        if mask == position_bit(first):
            if d.is_fixed(self.places.cells[group.cells[first]].view):
                return
        elif is_solvent(cython.address(self.ring_budget)) and not self.is_unsearched[index]:
            self.is_unsearched[index] = True
            self.unsearched.push_back(slot)
        self.value = group.values[slot.rank]
        for cover in group.crossings[first]:
            self.steps += 1
            if mask & ~cover.shared == 0:
                self._push(slot.group, cover.shared, cover.group)
                self._deduce(d)
                self._pop()

    @cython.cfunc
    def _find_rings(self, d: Domains, slot: Slot) -> cython.void:
        """Depth first, in one direction: the ring ends in a cover of the slot's first place."""
        group = cython.address(self.places.groups[slot.group])
        mask: u64 = self.places.masks[self._index(slot)]
        if mask == 0:
            return
        self.value = group.values[slot.rank]
        self.search_end = self.steps + SEARCH_STEPS
        for cover in group.crossings[trailing_zeros(mask)]:
            self.steps += 1
            if mask & ~cover.shared:
                self._pass_through(d, cover.group, slot.group, cover.shared, mask & ~cover.shared)

    @cython.cfunc
    def _pass_through(
        self, d: Domains, cover: i32, base: i32, covered: u64, rest: u64
    ) -> cython.void:
        """Adds a cover and the base after it, and goes on to each cover of the base's `rest`."""
        for onward in self.places.groups[base].crossings[trailing_zeros(rest)]:
            self.steps += 1
            if self.steps >= self.search_end or self.removals > 0:
                return
            if rest & ~onward.shared:
                continue
            self._push(base, covered | onward.shared, cover)
            if onward.group == self.covers[0]:
                self._close_ring(d)
            elif self.roles[onward.group] == UNUSED and self.bases.size() < MAX_BASES:
                self._extend(d, onward.group)
            self._pop()

    @cython.cfunc
    def _extend(self, d: Domains, cover: i32) -> cython.void:
        """Tries each base that has the value both in `cover` and outside it."""
        for base in self.places.groups[cover].permutations:
            self.steps += 1
            if self.steps >= self.search_end:
                return
            mask = self._places_in(base.group)
            if mask & base.shared and mask & ~base.shared and self.roles[base.group] == UNUSED:
                self._pass_through(d, cover, base.group, base.shared, mask & ~base.shared)

    @cython.cfunc
    def _close_ring(self, d: Domains) -> cython.void:
        """The paper omits a condition: a cell in two bases would place the value for both."""
        for base in self.bases:
            if self._places_in(base.group) & self._shared_positions(base.group):
                return
        self._deduce(d)

    @cython.cfunc
    def _shared_positions(self, base: i32) -> u64:
        """Those whose cells are in another base too."""
        group = cython.address(self.places.groups[base])
        shared: u64 = 0
        if self.bases.size() > 1:
            self.steps += group.cells.size()
            for position in range(group.cells.size()):
                if self._bases_with(group.cells[position]) > 1:
                    shared |= position_bit(position)
        return shared

    @cython.cfunc
    @cython.inline
    def _bases_with(self, cell: i32) -> i32:
        count: i32 = 0
        for seat in self.places.cells[cell].seats:
            count += self.roles[seat.group] == BASE
        return count

    @cython.cfunc
    def _deduce(self, d: Domains) -> cython.void:
        """Takes the value from the cells of the covers that are in no base."""
        first, earlier = self.confinement_count, self.removals
        for cover in self.covers:
            self.steps += self.places.groups[cover].cells.size()
            for cell in self.places.groups[cover].cells:
                x = self.places.cells[cell].view
                if d.has(x, self.value) and self._bases_with(cell) == 0:
                    d.exclude(x, self.value, self.value, self.reason(first))
                    self.removals += 1
        if self.removals > earlier:
            self._record(d)

    @cython.cfunc
    def _record(self, d: Domains) -> cython.void:
        self.confinements.resize(self.confinement_count)
        for base in self.bases:
            allowed = base.allowed & ~self._shared_positions(base.group)
            self.confinements.push_back(Confinement(base.value, allowed, base.group, False))
        self.confinements[self.confinements.size() - 1].is_last = True
        d.save(cython.address(self.confinement_count))
        self.confinement_count = self.confinements.size()

    @cython.cfunc
    @cython.inline
    def _push(self, base: i32, allowed: u64, cover: i32) -> cython.void:
        self.bases.push_back(Confinement(self.value, allowed, base, False))
        self.covers.push_back(cover)
        self.roles[base], self.roles[cover] = BASE, COVER

    @cython.cfunc
    @cython.inline
    def _pop(self) -> cython.void:
        self.roles[self.bases.back().group] = self.roles[self.covers.back()] = UNUSED
        self.bases.pop_back()
        self.covers.pop_back()
