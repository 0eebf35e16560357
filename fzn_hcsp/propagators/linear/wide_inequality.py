"""`guard -> sum <= limit` where the sum may pass 64 bits: from scratch, and without lifting."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Guarded
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    Range,
    Shape,
    Summand,
    Term,
    TermRole,
    plain,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, i128, vector


def post_wide_linear(
    engine: Engine, guard: Guard, summands: vector[Summand], limit: i128
) -> cython.int:
    """Each variable occurs once. In magnitude, the summands and the limit sum to under 2**126."""
    linear: WideLinear = WideLinear.__new__(WideLinear)
    linear.guard, linear.limit, linear.priority = guard, limit, 1
    linear.summands = summands
    linear.may_creep = True
    for summand in summands:
        engine.watch_ub(linear, summand.var ^ 1, 0)
    engine.watch_ub(linear, guard, 0)
    return engine.add(linear)


@cython.final
@cython.cclass
class WideLinear(Guarded):
    """A reason's data is the index of the summand that was bounded, or NONE for the guard."""

    limit: i128
    summands: vector[Summand]

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        slack: i128 = self.limit
        for summand in self.summands:
            slack -= cython.cast(i128, summand.coefficient) * d.lb(plain(summand.var))
        if slack < 0:
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            for index in range(self.summands.size()):
                summand = self.summands[index]
                if cython.cast(i128, summand.coefficient) * d.width(summand.var) > slack:
                    steps = cython.cast(i64, slack // summand.coefficient)
                    d.lower_upper(summand.var, d.lb(plain(summand.var)) + steps, self.reason(index))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for index in range(self.summands.size()):
            if index != data:
                x = plain(self.summands[index].var)
                d.because_lb(x, d.lb_at(x, at))
        if data != NONE:
            d.because_holds(self.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        if self.limit >= INFINITY or self.limit <= -INFINITY:
            return TermRole.NO_TERM
        term.shape, term.limit = Shape.LINEAR, cython.cast(i64, self.limit)
        term.summands = self.summands
        return self.term_role(d, data)
