"""`items[index] = result` over variables: bounds of the result, and equality once it is chosen."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import (
    Range,
    Term,
    TermRole,
    View,
    negated,
    seen_by,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.linear.equality import (
    are_apart,
    copy_domain,
    explain_apart,
    explain_copy,
    term_of_copy,
)

# A reason's data: an item that the index lost, or one of these.
UPPER_BOUND = cython.declare(i32, -1)
LOWER_BOUND = cython.declare(i32, -2)
TO_RESULT = cython.declare(i32, -3)
TO_ITEM = cython.declare(i32, -4)
# A subscription's tag: an item, or one of these.
INDEX = cython.declare(i32, -1)
RESULT = cython.declare(i32, -2)


def post_element(engine: Engine, index: View, items: vector[View], result: View) -> cython.int:
    """The index counts from 0, and is in range already."""
    element: Element = Element.__new__(Element)
    element.index, element.result, element.priority = index, result, 1
    element.items = items
    element.may_creep = True
    engine.watch_domain(element, index.var, INDEX)
    engine.watch_domain(element, result.var, RESULT)
    for i in range(items.size()):
        if engine.domains.has(index, i):
            engine.watch_domain(element, items[i].var, i)
    return engine.add(element)


@cython.final
@cython.cclass
class Element(Propagator):
    index: View
    result: View
    items: vector[View]
    lowest: i32  # the items that last gave the result's bounds; hints, so not trailed
    highest: i32

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        if tag >= 0 and not d.has(self.index, tag):
            return False
        if tag == RESULT or d.is_fixed(self.index):
            return True
        if tag >= 0 and are_apart(d, self.items[tag], self.result):
            return True
        if not (d.has(self.index, self.lowest) and d.has(self.index, self.highest)):
            return True
        is_low_enough: bool = d.lb(self.items[self.lowest]) <= d.lb(self.result)
        return not is_low_enough or d.ub(self.items[self.highest]) < d.ub(self.result)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if not d.is_fixed(self.index):
            self._filter(d)
        if d.is_fixed(self.index):
            item = self.items[d.ub(self.index)]
            copy_domain(d, item, self.result, self.reason(TO_RESULT))
            copy_domain(d, self.result, item, self.reason(TO_ITEM))

    @cython.cfunc
    def _filter(self, d: Domains) -> cython.void:
        lowest: i64 = INFINITY
        highest: i64 = -INFINITY
        i = d.lb(self.index)
        while i != INFINITY:
            d.visits += 4
            item = self.items[i]
            if are_apart(d, item, self.result):
                d.remove(self.index, i, self.reason(i))
            else:
                if d.lb(item) < lowest:
                    lowest, self.lowest = d.lb(item), i
                if d.ub(item) > highest:
                    highest, self.highest = d.ub(item), i
            i = d.next_value(self.index, i + 1)
        if not d.failed and not d.is_fixed(self.index):
            d.set_lb(self.result, lowest, self.reason(LOWER_BOUND))
            d.set_ub(self.result, highest, self.reason(UPPER_BOUND))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data >= 0:
            explain_apart(d, self.items[data], self.result, at)
        elif data in (UPPER_BOUND, LOWER_BOUND):
            self._explain_bound(d, fact, data == LOWER_BOUND, at)
        else:
            d.because_fixed(self.index)
            item = self.items[d.ub(self.index)]
            if data == TO_RESULT:
                explain_copy(d, item, self.result, fact, at)
            else:
                explain_copy(d, self.result, item, fact, at)

    @cython.cfunc
    def term_behind(
        self, d: Domains, fact: Range, data: i32, at: i32, term: cython.pointer[Term]
    ) -> i32:
        if data not in (TO_RESULT, TO_ITEM):
            return TermRole.NO_TERM
        d.because_fixed(self.index)
        item = self.items[d.ub(self.index)]
        if data == TO_RESULT:
            return term_of_copy(item, self.result, fact, term)
        return term_of_copy(self.result, item, fact, term)

    @cython.cfunc
    def _explain_bound(self, d: Domains, fact: Range, is_lower: bool, at: i32) -> cython.void:
        """Every item was out of the index's reach, or within the bound."""
        bound = seen_by(negated(self.result) if is_lower else self.result, fact).lo - 1
        i = d.next_value_at(self.index, 0, 0)
        while i != INFINITY:
            item = negated(self.items[i]) if is_lower else self.items[i]
            if d.root_ub(item) > bound:
                if d.had(self.index, i, at):
                    d.because_ub(item, bound)
                else:
                    d.because_lacks(self.index, i)
            i = d.next_value_at(self.index, i + 1, 0)
