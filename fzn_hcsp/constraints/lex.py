"""`lex_less(xs, ys)` and `lex_less_equal(xs, ys)`, at bounds consistency.

A proper prefix is the lesser. A pair is *tied* if x cannot be below y.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, View, seen_by
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import i32, i64, vector
from cython.cimports.fzn_hcsp.posting.arguments import Posting

from fzn_hcsp.model.registry import relation_of

LEX_LESS = cython.declare(i32, relation_of("lex_less"))
# The flags of a reason's data, below the index of its pair.
BOUNDS_X = cython.declare(i32, 1)
IS_STRICT = cython.declare(i32, 2)


def post(c: Posting) -> None:
    engine, xs, ys = c.engine, c.views(0), c.views(1)
    is_strict: bool = c.record.relation == LEX_LESS
    lex: Lex = Lex.__new__(Lex)
    lex.priority, lex.may_creep = 1, True
    lex.is_strict = is_strict if xs.size() == ys.size() else xs.size() > ys.size()
    for index in range(min(xs.size(), ys.size())):
        x, y = xs[index], ys[index]
        if x.var == y.var and x.offset != y.offset:  # the pairs after it never matter
            lex.is_strict = x.offset > y.offset
            break
        if x.var != y.var:
            engine.watch_ub(lex, x.var ^ 1, lex.xs.size())
            engine.watch_ub(lex, y.var, lex.xs.size())
            lex.xs.push_back(x)
            lex.ys.push_back(y)
    lex.horizon = lex.xs.size()
    engine.add(lex)


def holds(c: Assignment) -> bool:
    xs, ys = c.values(0), c.values(1)
    for index in range(min(xs.size(), ys.size())):
        if xs[index] != ys[index]:
            return xs[index] < ys[index]
    return xs.size() + (c.record.relation == LEX_LESS) <= ys.size()


@cython.final
@cython.cclass
class Lex(Propagator):
    """A reason's data is four times the pair that was bounded, plus flags; NONE if all are tied."""

    xs: vector[View]
    ys: vector[View]
    is_strict: bool
    first_open: i64  # trailed: the pairs before it are fixed and equal
    horizon: i64  # trailed: the pairs after it do not matter yet

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        return tag <= self.horizon

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        index = horizon = self.first_open
        while index < self.xs.size() and not d.failed:
            x, y = self.xs[index], self.ys[index]
            horizon = max(horizon, index + 1)
            while horizon < self.xs.size() and d.lb(self.xs[horizon]) == d.ub(self.ys[horizon]):
                horizon += 1
            gap = self._is_greater_at(d, horizon)
            d.set_ub(x, d.ub(y) - gap, self.reason(4 * index + IS_STRICT * gap + BOUNDS_X))
            d.set_lb(y, d.lb(x) + gap, self.reason(4 * index + IS_STRICT * gap))
            if not (d.is_fixed(x) and d.is_fixed(y) and d.ub(x) == d.ub(y)):
                break
            index += 1
        if index == self.xs.size() and self.is_strict:
            d.fail(self.reason(NONE))
        elif index == self.xs.size() or d.ub(self.xs[index]) < d.lb(self.ys[index]):
            self.retire(d)
        elif index != self.first_open or horizon != self.horizon:
            d.save(cython.address(self.first_open))
            d.save(cython.address(self.horizon))
            self.first_open, self.horizon = index, horizon

    @cython.cfunc
    @cython.inline
    def _is_greater_at(self, d: Domains, index: i32) -> i32:
        if index == self.xs.size():
            return self.is_strict
        return d.lb(self.xs[index]) > d.ub(self.ys[index])

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        index = self.xs.size() if data == NONE else data >> 2
        for before in range(index):
            self._explain_tie(d, before, 0, at)
        if data == NONE:
            return
        x, y, gap = self.xs[index], self.ys[index], data >> 1 & 1
        if data & BOUNDS_X:
            d.because_ub(y, seen_by(x, fact).lo - 1 + gap)
        else:
            d.because_lb(x, seen_by(y, fact).hi + 1 - gap)
        for after in range(index + 1, self.xs.size() if gap else 0):
            is_greater: bool = d.lb_at(self.xs[after], at) > d.ub_at(self.ys[after], at)
            self._explain_tie(d, after, is_greater, at)
            if is_greater:
                return

    @cython.cfunc
    @cython.inline
    def _explain_tie(self, d: Domains, index: i32, gap: i32, at: i32) -> cython.void:
        bound = d.ub_at(self.ys[index], at)
        d.because_ub(self.ys[index], bound)
        d.because_lb(self.xs[index], bound + gap)
