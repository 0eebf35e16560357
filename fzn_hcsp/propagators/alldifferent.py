"""Alldifferent by value elimination: a fixed item's value leaves all the others."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, View
from cython.cimports.fzn_hcsp.native import i32, i64, vector


def post_all_different(engine: Engine, items: vector[View]) -> cython.int:
    propagator: ValueElimination = ValueElimination.__new__(ValueElimination)
    propagator.items = items
    for index in range(items.size()):
        if engine.domains.is_fixed(items[index]):
            propagator.fixed.push_back(index)
        else:
            engine.watch_fixing(propagator, items[index].var, index)
    return engine.add(propagator)


@cython.final
@cython.cclass
class ValueElimination(Propagator):
    """A reason's data is the fixed item."""

    items: vector[View]
    fixed: vector[i32]  # items whose value is yet to be removed; some may be free again

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.fixed.push_back(tag)
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        for taken in self.fixed:
            if d.failed or not d.is_fixed(self.items[taken]):
                continue
            value = d.ub(self.items[taken])
            for index in range(self.items.size()):
                if index != taken:
                    d.remove(self.items[index], value, self.reason(taken))
        self.fixed.clear()

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        d.because_fixed(self.items[data])
