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
    engine: Engine, guard: Guard, terms: vector[Summand], limit: i128
) -> cython.int:
    """Each variable occurs once. The magnitudes of the terms and the limit sum to under 2**126."""
    linear: WideLinear = WideLinear.__new__(WideLinear)
    linear.guard, linear.limit, linear.priority = guard, limit, 1
    linear.terms = terms
    linear.may_creep = True
    for term in terms:
        engine.watch_ub(linear, term.var ^ 1, 0)
    engine.watch_ub(linear, guard, 0)
    return engine.add(linear)


@cython.final
@cython.cclass
class WideLinear(Guarded):
    """A reason's data is the index of the term that was bounded, or NONE for the guard."""

    limit: i128
    terms: vector[Summand]

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        slack: i128 = self.limit
        for term in self.terms:
            slack -= cython.cast(i128, term.coefficient) * d.lb(plain(term.var))
        if slack < 0:
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            for index in range(self.terms.size()):
                term = self.terms[index]
                if cython.cast(i128, term.coefficient) * d.width(term.var) > slack:
                    steps = cython.cast(i64, slack // term.coefficient)
                    d.lower_upper(term.var, d.lb(plain(term.var)) + steps, self.reason(index))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for index in range(self.terms.size()):
            if index != data:
                x = plain(self.terms[index].var)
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
        term.summands = self.terms
        return self.term_role(d, data)
