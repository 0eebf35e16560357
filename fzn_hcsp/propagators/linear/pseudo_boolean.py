"""`guard -> sum <= limit` over variables of two values, and its commonest case, at-most-one.

Unlike `inequality`, an explanation reads only the literals that hold, and takes the earliest.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Guarded
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    NONE,
    Guard,
    Range,
    Shape,
    Summand,
    Term,
    plain,
)
from cython.cimports.fzn_hcsp.native import i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.types import Taken, Weighted


def post_pseudo_boolean(
    engine: Engine, guard: Guard, summands: vector[Summand], limit: i64
) -> cython.int:
    """At the root, and as `post_linear` asks. The least sum must be within the limit."""
    d = engine.domains
    items = cython.declare(vector[Weighted])
    slack = limit
    for summand in summands:
        items.push_back(Weighted(summand.coefficient, d.upper[summand.var], summand.var))
        slack -= summand.coefficient * d.lb(plain(summand.var))
    sort_by(items.begin(), items.end(), _is_heavier)
    is_one: bool = guard == ALWAYS and items[0].weight <= slack < 2 * items.back().weight
    packing: Packing = AtMostOne.__new__(AtMostOne) if is_one else Packing.__new__(Packing)
    packing.guard, packing.limit, packing.priority = guard, limit, 1
    packing.items = items
    packing.taken.assign(items.size() + 1, Taken(slack, NONE))
    for index in range(items.size()):
        engine.watch_ub(packing, items[index].var ^ 1, index)
    engine.watch_ub(packing, guard, NONE)
    return engine.add(packing)


@cython.cfunc
def _is_heavier(a: Weighted, b: Weighted) -> bool:
    return a.weight > b.weight or (a.weight == b.weight and a.var < b.var)


@cython.cfunc
@cython.inline
def _holds(d: Domains, item: Weighted) -> bool:
    return d.lb(plain(item.var)) == item.high


@cython.cclass
class Packing(Guarded):
    """A reason's data is the item that did not fit, or NONE for the guard."""

    count: i64  # trailed: of the items taken; stale while the guard is false
    items: vector[Weighted]  # by falling weight
    taken: vector[Taken]  # from index 1, in the order that they were announced
    limit: i64

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if d.holds(self.guard ^ 1):
            return False
        slack = self.taken[self.count].slack
        if tag != NONE and _holds(d, self.items[tag]):
            slack -= self.items[tag].weight
            d.save(cython.address(self.count))
            self.count += 1
            self.taken[self.count] = Taken(slack, tag)
            if slack < 0:
                d.make_hold(self.guard ^ 1, self.reason(NONE))
        return slack < self.items[0].weight and d.holds(self.guard)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        slack = self.taken[self.count].slack
        for index in range(self.items.size() if d.holds(self.guard) else 0):
            item = self.items[index]
            if item.weight <= slack:
                break
            d.visits += 1
            if d.width(item.var) > 0:
                d.lower_upper(item.var, item.high - 1, self.reason(index))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        weight = 0 if data == NONE else self.items[data].weight
        last: i32 = 0
        while self.taken[last].slack >= weight:
            last += 1
        spare = weight - self.taken[last].slack - 1
        for index in range(last, 0, -1):
            item = self.items[self.taken[index].item]
            if item.weight <= spare and d.root_lb(plain(item.var)) < item.high:
                spare -= item.weight
            else:
                d.because_lb(plain(item.var), item.high)
        if data != NONE:
            d.because_holds(self.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        term.shape, term.limit = Shape.LINEAR, self.limit
        term.summands.clear()
        for item in self.items:
            term.summands.push_back(Summand(item.weight, item.var))
        return self.term_role(d, data)


@cython.final
@cython.cclass
class AtMostOne(Packing):
    """A reason's data is the item that was taken. Nothing is trailed or queued."""

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if _holds(d, self.items[tag]):
            for index in range(self.items.size()):
                if index != tag:
                    item = self.items[index]
                    d.set_ub(plain(item.var), item.high - 1, self.reason(tag))
        return False

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        d.because_lb(plain(self.items[data].var), self.items[data].high)
