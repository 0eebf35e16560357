"""`guard -> x != y` and `guard -> sum != total`. Both wait until one variable is left."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Guard, Range, Summand, View, plain
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i32, i64, i128, vector


def post_not_equal(engine: Engine, guard: Guard, x: View, y: View) -> cython.int:
    propagator: NotEqual = NotEqual.__new__(NotEqual)
    propagator.guard, propagator.x, propagator.y = guard, x, y
    engine.watch_fixing(propagator, x.var, 0)
    engine.watch_fixing(propagator, y.var, 0)
    engine.watch_ub(propagator, guard, 0)
    return engine.add(propagator)


def post_sum_not_equal(
    engine: Engine, guard: Guard, summands: vector[Summand], total: i128
) -> cython.int:
    """Each variable occurs once. In magnitude, the summands and the total sum to under 2**126."""
    propagator: SumNotEqual = SumNotEqual.__new__(SumNotEqual)
    propagator.guard, propagator.total = guard, total
    propagator.summands = summands
    for summand in summands:
        engine.watch_fixing(propagator, summand.var, 0)
    engine.watch_ub(propagator, guard, 0)
    return engine.add(propagator)


@cython.final
@cython.cclass
class NotEqual(Propagator):
    """A reason's data says what changed: 0 for x, 1 for y, NONE for the guard."""

    guard: Guard
    x: View
    y: View

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.propagate(d)
        return False

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        x, y = self.x, self.y
        if d.is_fixed(x) and d.is_fixed(y):
            if d.ub(x) == d.ub(y):
                d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            if d.is_fixed(y):
                d.remove(x, d.ub(y), self.reason(0))
            elif d.is_fixed(x):
                d.remove(y, d.ub(x), self.reason(1))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data != 0:
            d.because_fixed(self.x)
        if data != 1:
            d.because_fixed(self.y)
        if data != NONE:
            d.because_holds(self.guard)


@cython.final
@cython.cclass
class SumNotEqual(Propagator):
    """A reason's data is the index of the summand that lost a value, or NONE for the guard."""

    guard: Guard
    total: i128
    summands: vector[Summand]

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if not d.holds(self.guard ^ 1):
            self.propagate(d)
        return False

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        free: i32 = NONE
        rest: i128 = self.total
        for index in range(self.summands.size()):
            summand = self.summands[index]
            if d.width(summand.var) == 0:
                rest -= cython.cast(i128, summand.coefficient) * d.upper[summand.var]
            elif free == NONE:
                free = index
            else:
                return
        if free == NONE:
            if rest == 0:
                d.make_hold(self.guard ^ 1, self.reason(NONE))
        elif d.holds(self.guard):
            summand = self.summands[free]
            value: i128 = rest // summand.coefficient
            if value * summand.coefficient == rest and value >= -MAX_VALUE and value <= MAX_VALUE:
                d.remove(plain(summand.var), cython.cast(i64, value), self.reason(free))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        for index in range(self.summands.size()):
            if index != data:
                d.because_fixed(plain(self.summands[index].var))
        if data != NONE:
            d.because_holds(self.guard)
