"""`guard -> sum <= limit` at bounds consistency, with lazy explanations lifted by their slack."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Guarded, Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    RELEASED,
    Guard,
    Range,
    Shape,
    Summand,
    Term,
    WeightedBound,
    plain,
)
from cython.cimports.fzn_hcsp.native import i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.lifting import lift
from cython.cimports.fzn_hcsp.propagators.types import Addend


def post_linear(engine: Engine, guard: Guard, summands: vector[Summand], limit: i64) -> Propagator:
    """Each variable occurs once. In magnitude, the summands and the limit sum to under 2**62."""
    d = engine.domains
    linear: Linear = Linear.__new__(Linear)
    linear.guard, linear.limit, linear.priority = guard, limit, 1
    linear.may_creep = True
    linear.addends.reserve(summands.size())
    for summand in summands:
        reach = summand.coefficient * (d.root_upper[summand.var] + d.root_upper[summand.var ^ 1])
        linear.addends.push_back(Addend(summand.coefficient, reach, summand.var))
        engine.watch_ub(linear, summand.var ^ 1, summand.coefficient)
    sort_by(linear.addends.begin(), linear.addends.end(), _reaches_further)
    linear.widest = linear.addends[0].reach
    engine.watch_ub(linear, guard, 0)
    linear.counted_at = d.level() + 1
    engine.add(linear)
    return linear


@cython.cfunc
def _reaches_further(a: Addend, b: Addend) -> bool:
    return a.reach > b.reach or (a.reach == b.reach and a.var < b.var)


@cython.final
@cython.cclass
class Linear(Guarded):
    """A reason's data is the index of the addend that was bounded, or NONE for the guard."""

    slack: i64  # trailed: the limit less the least sum; stale while the guard is false
    saved_in: i64  # the epoch in which `slack` was last saved
    widest: i64  # the greatest reach
    limit: i64
    counted_at: i32  # the lowest level at which `slack` is known; below it, it is counted anew
    addends: vector[Addend]  # by falling reach

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if d.holds(self.guard ^ 1):
            return False
        if d.level() == 0 and self.counted_at > 0 and self.is_queued:
            return False  # it is yet to count, and an older change's product may overflow
        if self.saved_in != d.epoch:
            self.saved_in = d.epoch
            d.save(cython.address(self.slack))
        self.slack -= tag * amount
        return self.slack < (self.widest if d.holds(self.guard) else 0)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if d.level() < self.counted_at:
            self.counted_at = d.level()
            self.slack = self.limit
            for addend in self.addends:
                self.slack -= addend.coefficient * d.lb(plain(addend.var))
        slack = self.slack
        if slack < 0:
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            for index in range(self.addends.size()):
                addend = self.addends[index]
                if addend.reach <= slack:
                    break
                d.visits += 1
                if addend.coefficient * d.width(addend.var) > slack:
                    bound = d.lb(plain(addend.var)) + slack // addend.coefficient
                    d.lower_upper(addend.var, bound, self.reason(index))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        d.visits += 4 * self.addends.size()
        spare = -self.limit - 1
        for index in range(self.addends.size() - 1, -1, -1):
            addend = self.addends[index]
            lb = fact.lo if index == data else d.lb_at(plain(addend.var), at)
            spare += addend.coefficient * lb
            if index != data and lb > d.root_lb(plain(addend.var)):
                d.weighted.push_back(WeightedBound(lb, addend.coefficient, addend.var))
        lift(d, spare)
        if data != NONE:
            d.because_holds(self.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        term.shape, term.limit = Shape.LINEAR, self.limit
        term.summands.clear()
        for addend in self.addends:
            term.summands.push_back(Summand(addend.coefficient, addend.var))
        return self.term_role(d, data)

    @cython.cfunc
    def release(self) -> cython.void:
        self.slack = RELEASED
