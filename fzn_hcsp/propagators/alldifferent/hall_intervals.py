"""The second layer of alldifferent at bounds consistency, whatever the width of the domains."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Range, View, negated
from cython.cimports.fzn_hcsp.native import i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import Extent, Push, Stretch
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_elimination import first_reaching
from cython.cimports.fzn_hcsp.propagators.budgeting import Budgeted


def post_hall_intervals(engine: Engine, items: vector[View], is_budgeted: bool) -> cython.int:
    propagator: HallIntervals = HallIntervals.__new__(HallIntervals)
    propagator.items = items
    propagator.priority, propagator.is_budgeted = 2, is_budgeted
    for index in range(items.size()):
        propagator.rising.push_back(Extent(0, 0, index))
        engine.watch_bounds(propagator, items[index].var, 0)
    propagator.falling = propagator.rising
    return engine.add(propagator)


@cython.cfunc
def _ends_first(a: Extent, b: Extent) -> bool:
    return a.hi < b.hi or (a.hi == b.hi and a.item < b.item)


@cython.cfunc
def _starts_last(a: Extent, b: Extent) -> bool:
    return a.lo > b.lo or (a.lo == b.lo and a.item < b.item)


@cython.final
@cython.cclass
class HallIntervals(Budgeted):
    """In order of upper bound, each item takes its least value that is not taken yet.

    A run of taken values that ends at the current upper bound is a Hall interval. Upper bounds are
    lowered by doing the same to the negated items. A reason's data is a place in `pushes`.
    """

    items: vector[View]
    rising: vector[Extent]  # kept from run to run, so that it is nearly sorted
    falling: vector[Extent]  # the same, of the negated items
    pushes: vector[Push]
    push_count: i64  # trailed
    # Scratch:
    taken: vector[Stretch]  # ascending, and not adjacent
    halls: vector[Stretch]  # ascending
    inside: vector[Extent]

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self.note_run(self.items.size())
        self.pushes.resize(self.push_count)
        self._raise_bounds(d, cython.address(self.rising), False)
        if not d.failed:
            self._raise_bounds(d, cython.address(self.falling), True)
        if d.level() > 0 and self.pushes.size() > self.push_count:
            d.save(cython.address(self.push_count))
            self.push_count = self.pushes.size()

    @cython.cfunc
    @cython.inline
    def _view(self, item: i32, is_negated: bool) -> View:
        return negated(self.items[item]) if is_negated else self.items[item]

    @cython.cfunc
    def _raise_bounds(
        self, d: Domains, extents: cython.pointer[vector[Extent]], is_negated: bool
    ) -> cython.void:
        for index in range(extents.size()):
            item = extents.data()[index].item
            x = self._view(item, is_negated)
            extents.data()[index] = Extent(d.lb(x), d.ub(x), item)
        sort_by(extents.begin(), extents.end(), _ends_first)
        self.taken.clear()
        self.halls.clear()
        for index in range(extents.size()):
            extent = extents.data()[index]
            self._push_over_hall(d, extent, is_negated)
            if d.failed:
                return
            run = self._take(extent.lo)
            if run.hi == extent.hi:
                while not self.halls.empty() and self.halls.back().lo >= run.lo:
                    self.halls.pop_back()
                self.halls.push_back(run)

    @cython.cfunc
    @cython.inline
    def _push_over_hall(self, d: Domains, extent: Extent, is_negated: bool) -> cython.void:
        if self.halls.empty() or self.halls.back().hi < extent.lo:
            return
        hall = self.halls[first_reaching(cython.address(self.halls), extent.lo)]
        if hall.lo <= extent.lo:
            x = self._view(extent.item, is_negated)
            d.set_lb(x, hall.hi + 1, self.reason(self.pushes.size()))
            self.pushes.push_back(Push(x, hall.lo, hall.hi, extent.item, is_negated))

    @cython.cfunc
    def _take(self, lowest: i64) -> Stretch:
        """Takes the least free value from `lowest` up, and returns the run that it is in."""
        index = first_reaching(cython.address(self.taken), lowest - 1)
        if index < self.taken.size() and self.taken[index].lo <= lowest:
            self.taken[index].hi += 1
        else:
            self.taken.insert(self.taken.begin() + index, Stretch(lowest, lowest))
        after = index + 1
        if after < self.taken.size() and self.taken[after].lo == self.taken[index].hi + 1:
            self.taken[index].hi = self.taken[after].hi
            self.taken.erase(self.taken.begin() + after, self.taken.begin() + (after + 1))
        return self.taken[index]

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """By the shortest Hall interval with the same end that held the old bound."""
        self.note_use()
        push = self.pushes[data]
        self.inside.clear()
        for item in range(self.items.size()):
            x = self._view(item, push.is_negated)
            if item != push.item and d.lb(x) >= push.lo and d.ub(x) <= push.hi:
                lo = d.lb_at(x, at)
                if lo >= push.lo and d.ub_at(x, at) <= push.hi:
                    self.inside.push_back(Extent(lo, push.hi, item))
        sort_by(self.inside.begin(), self.inside.end(), _starts_last)
        start = d.lb_at(push.x, at)
        while self.inside[push.hi - start].lo < start:
            start -= 1
        d.because_lb(push.x, start)
        for index in range(push.hi - start + 1):
            x = self._view(self.inside[index].item, push.is_negated)
            d.because_lb(x, start)
            d.because_ub(x, push.hi)
