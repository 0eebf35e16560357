"""`guard ->` the number of ones among some 0/1 variables is odd, or is even."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Guarded, Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Guard,
    Range,
    Shape,
    Summand,
    Term,
    Var,
    plain,
)
from cython.cimports.fzn_hcsp.native import i32, i64, vector


def post_parity(engine: Engine, guard: Guard, bits: vector[Var], is_odd: bool) -> Propagator:
    """The variables are distinct, and not negated."""
    parity: Parity = Parity.__new__(Parity)
    parity.bits = bits
    parity.guard, parity.is_odd = guard, is_odd
    for bit in bits:
        engine.watch_fixing(parity, bit, 0)
    engine.watch_ub(parity, guard, 0)
    engine.add(parity)
    return parity


@cython.final
@cython.cclass
class Parity(Guarded):
    """A reason's data is the variable that was fixed, or NONE for the guard."""

    bits: vector[Var]  # the unfixed ones drift to the front, where a scan soon meets two
    is_odd: bool

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        return not d.holds(self.guard ^ 1)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        free: i32 = 0
        missing: i64 = self.is_odd
        for index in range(self.bits.size()):
            bit = self.bits[index]
            if d.width(bit) == 0:
                missing ^= d.upper[bit]
                continue
            self.bits[index], self.bits[free] = self.bits[free], bit
            free += 1
            if free == 2:
                return
        if free == 0 and missing:
            d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif free == 1 and d.holds(self.guard):
            d.make_hold(self.bits[0] + missing, self.reason(self.bits[0]))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for bit in self.bits:
            if bit != data:
                d.because_holds(bit + d.ub(plain(bit)))
        if data != NONE:
            d.because_holds(self.guard)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        term.shape, term.limit = Shape.PARITY, self.is_odd
        term.summands.clear()
        for bit in self.bits:
            term.summands.push_back(Summand(1, bit))
        return self.term_role(d, data)
