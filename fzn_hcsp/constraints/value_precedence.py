"""`value_precede(earlier, later, xs)`: in xs, the value `later` needs `earlier` before it.

At domain consistency, after Law and Lee.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, View
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import i32, i64, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting


def post(c: Posting) -> None:
    engine, earlier, later, xs = c.engine, c.constant(0), c.constant(1), c.views(2)
    precede: Precede = Precede.__new__(Precede)
    precede.earlier, precede.later, precede.priority = earlier, later, 1
    for x in xs:
        if engine.domains.has(x, earlier) or engine.domains.has(x, later):
            engine.watch_domain(precede, x.var, precede.xs.size())
            precede.xs.push_back(x)
    engine.add(precede)


def holds(c: Assignment) -> bool:
    earlier, later, values = c.constant(0), c.constant(1), c.values(2)
    for value in values:
        if value in (earlier, later):
            return value != later
    return True


@cython.final
@cython.cclass
class Precede(Propagator):
    """A reason's data is the place that lost `later`, or the complement of one that took it."""

    earlier: i64
    later: i64
    xs: vector[View]
    first: i64  # trailed: the first place that can take `earlier`
    second: i64  # trailed: and the next

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if tag > self.second:
            return False
        if tag in (self.first, self.second) and not d.has(self.xs[tag], self.earlier):
            return True
        return self._takes_later(d, tag)

    @cython.cfunc
    @cython.inline
    def _takes_later(self, d: Domains, place: i32) -> bool:
        return d.is_fixed(self.xs[place]) and d.ub(self.xs[place]) == self.later

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        d.save(cython.address(self.first))
        d.save(cython.address(self.second))
        while self.first < self.xs.size():
            d.remove(self.xs[self.first], self.later, self.reason(self.first))
            if d.failed or d.has(self.xs[self.first], self.earlier):
                break
            self.first += 1
        self.second = self.first
        while self.second + 1 < self.xs.size() and not d.failed:
            self.second += 1
            if self._takes_later(d, self.second):
                d.set_lb(self.xs[self.first], self.earlier, self.reason(~self.second))
                d.set_ub(self.xs[self.first], self.earlier, self.reason(~self.second))
                return
            if d.has(self.xs[self.second], self.earlier):
                return

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for place in range(data if data >= 0 else ~data):
            if data >= 0 or not d.had(self.xs[place], self.earlier, at):
                d.because_lacks(self.xs[place], self.earlier)
        if data < 0:
            d.because_fixed(self.xs[~data])
