"""The first layer of alldifferent: a fixed item's value leaves all the others."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, View
from cython.cimports.fzn_hcsp.native import count_below, i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import Stretch

MAX_STEPS = cython.declare(i32, 50000)  # in one run, so that signals are heeded in time


def post_value_elimination(engine: Engine, items: vector[View], excepted: vector[Stretch]) -> i32:
    """Returns the propagator's number. The caller compares the fixed items with each other."""
    propagator: ValueElimination = ValueElimination.__new__(ValueElimination)
    propagator.items = items
    propagator.excepted = excepted
    for index in range(items.size()):
        if engine.domains.is_fixed(items[index]):
            propagator.fixed.push_back(index)
        else:
            propagator.targets.push_back(index)
            engine.watch_fixing(propagator, items[index].var, index)
    engine.add(propagator)
    return propagator.number


def first_reaching(stretches: cython.pointer[vector[Stretch]], value: i64) -> i32:
    """The first of the ascending, disjoint stretches that does not end below `value`."""
    return count_below(stretches.data(), stretches.size(), value, _end_of)


@cython.cfunc
@cython.inline
def _end_of(stretch: Stretch) -> i64:
    return stretch.hi


def is_among(stretches: cython.pointer[vector[Stretch]], value: i64) -> bool:
    index = first_reaching(stretches, value)
    return index < stretches.size() and stretches.data()[index].lo <= value


@cython.final
@cython.cclass
class ValueElimination(Propagator):
    """A reason's data is the fixed item."""

    items: vector[View]
    excepted: vector[Stretch]
    targets: vector[i32]  # all items but those dealt with at the root
    fixed: vector[i32]  # items whose value is yet to be removed; some may be free again

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.fixed.push_back(tag)
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        count = min(self.fixed.size(), 1 + MAX_STEPS // (self.targets.size() + 1))
        for slot in range(count):  # in order: the constants must reach a target before it goes
            taken = self.fixed[slot]
            if d.failed or not d.is_fixed(self.items[taken]):
                continue
            value = d.ub(self.items[taken])
            if not is_among(cython.address(self.excepted), value):
                for index in self.targets:
                    if index != taken:
                        d.remove(self.items[index], value, self.reason(taken))
            if d.level() == 0:
                self._drop_target(taken)
        self.fixed.erase(self.fixed.begin(), self.fixed.begin() + count)
        self.is_unfinished = not self.fixed.empty()

    @cython.cfunc
    def _drop_target(self, taken: i32) -> cython.void:
        kept: i32 = 0
        for index in self.targets:
            if index != taken:
                self.targets[kept] = index
                kept += 1
        self.targets.resize(kept)

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        d.because_fixed(self.items[data])
