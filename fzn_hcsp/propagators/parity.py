"""The number of ones among some 0/1 variables is odd, or even."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Var, plain
from cython.cimports.fzn_hcsp.native import i32, i64, vector


def post_parity(engine: Engine, bits: vector[Var], is_odd: bool) -> cython.int:
    """The variables are distinct, and not negated."""
    parity: Parity = Parity.__new__(Parity)
    parity.bits = bits
    parity.is_odd = is_odd
    for bit in bits:
        engine.watch_fixing(parity, bit, 0)
    return engine.add(parity)


@cython.final
@cython.cclass
class Parity(Propagator):
    bits: vector[Var]  # the unfixed ones drift to the front, where a scan soon meets two
    is_odd: bool

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.propagate(d)
        return False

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
        if free == 1:
            d.make_hold(self.bits[0] + missing, self.reason(NONE))
        elif missing:
            d.fail(self.reason(NONE))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for bit in self.bits:
            if bit >> 1 != fact.var >> 1:
                d.because_holds(bit + d.ub(plain(bit)))
