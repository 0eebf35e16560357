"""`level <= max(items)`. With `item <= level` for each item, that is maximum, minimum and abs."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Range,
    Term,
    TermRole,
    View,
    negated,
    seen_by,
    set_at_most,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector


def post_reached(engine: Engine, level: View, items: vector[View]) -> cython.int:
    """There is at least one item."""
    propagator: Reached = Reached.__new__(Reached)
    propagator.level, propagator.priority, propagator.runner_up = level, 1, NONE
    propagator.items = items
    propagator.may_creep = True
    engine.watch_ub(propagator, level.var ^ 1, 0)
    for item in items:
        engine.watch_ub(propagator, item.var, 0)
    return engine.add(propagator)


@cython.final
@cython.cclass
class Reached(Propagator):
    """A reason's data is the only item that could reach the level, or NONE for the level."""

    level: View
    items: vector[View]
    leader: i32  # the two highest items of the last run; hints, so not trailed
    runner_up: i32

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if self.runner_up == NONE or d.ub(self.items[self.leader]) < d.ub(self.level):
            return True
        return d.ub(self.items[self.runner_up]) < d.lb(self.level)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        highest: i64 = -INFINITY
        second: i64 = -INFINITY
        self.leader = self.runner_up = NONE
        for index in range(self.items.size()):
            ub = d.ub(self.items[index])
            if ub > highest:
                second, self.runner_up = highest, self.leader
                highest, self.leader = ub, index
            elif ub > second:
                second, self.runner_up = ub, index
        d.set_ub(self.level, highest, self.reason(NONE))
        if second < d.lb(self.level):
            d.set_lb(self.items[self.leader], d.lb(self.level), self.reason(self.leader))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data == NONE:
            for item in self.items:
                d.because_ub(item, seen_by(self.level, fact).lo - 1)
        else:
            self._explain_leader(d, data, -seen_by(negated(self.items[data]), fact).lo, at)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        if data == NONE:
            return TermRole.NO_TERM
        self._explain_leader(d, data, -INFINITY, at)
        set_at_most(term, self.level, self.items[data])
        return TermRole.PROPAGATED

    @cython.cfunc
    def _explain_leader(self, d: Domains, leader: i32, ceiling: i64, at: i32) -> cython.void:
        """The level was above `ceiling`, and above every other item."""
        for index in range(self.items.size()):
            if index != leader:
                ceiling = max(ceiling, d.ub_at(self.items[index], at))
        d.because_lb(self.level, ceiling + 1)
        for index in range(self.items.size()):
            if index != leader:
                d.because_ub(self.items[index], ceiling)
