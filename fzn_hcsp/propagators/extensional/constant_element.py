"""`items[index] = result` over constants, at domain consistency."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import Range, View, equals, seen_by
from cython.cimports.fzn_hcsp.native import INFINITY, count_below, i32, i64, sort, vector

# Past this many values, a fixed variable is blamed for its value and not for each that it lacks.
MAX_LISTED = cython.declare(i64, 8)

# What changed: a subscription's tag, and a reason's data.
INDEX = cython.declare(i32, 1)
RESULT = cython.declare(i32, 2)


@cython.cclass
class ConstantArray:
    """An array and its inverse, shared by all the constraints on it."""

    items: vector[i64]
    values: vector[i64]  # the distinct items, ascending
    starts: vector[i32]  # values[v] stands at places[starts[v]:starts[v + 1]]
    places: vector[i32]

    def arrange(self) -> cython.void:
        """Builds the inverse of `items`."""
        ordered = self.items
        sort(ordered.begin(), ordered.end())
        for i in range(ordered.size()):
            if i == 0 or ordered[i] != ordered[i - 1]:
                self.values.push_back(ordered[i])
                self.starts.push_back(i)
        self.starts.push_back(ordered.size())
        free = self.starts
        self.places.resize(self.items.size())
        for i in range(self.items.size()):
            rank = _rank(self, self.items[i])
            self.places[free[rank]] = i
            free[rank] += 1


@cython.cfunc
def _rank(table: ConstantArray, value: i64) -> i32:
    """How many of the table's values are less."""
    return count_below(table.values.data(), table.values.size(), value)


def post_lookup(engine: Engine, index: View, table: ConstantArray, result: View) -> cython.int:
    """The index counts from 0, and is in range already."""
    for value in table.values:
        engine.clauses.disjoin(equals(result, value))
    engine.clauses.add(engine.domains)
    lookup: Lookup = Lookup.__new__(Lookup)
    lookup.index, lookup.table, lookup.result = index, table, result
    lookup.priority, lookup.changed = 1, INDEX | RESULT
    lookup.supports.resize(table.values.size())
    for rank in range(table.values.size()):
        lookup.supports[rank] = table.places[table.starts[rank]]
    engine.watch_domain(lookup, index.var, INDEX)
    engine.watch_domain(lookup, result.var, RESULT)
    return engine.add(lookup)


@cython.final
@cython.cclass
class Lookup(Propagator):
    index: View
    result: View
    table: ConstantArray
    changed: i32  # since the last run
    supports: vector[i32]  # by rank: the place that last gave the value; a hint, so not trailed

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.changed |= tag
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        if self.changed & RESULT:
            self._filter_index(d)
        if self.changed & INDEX and not d.failed:
            self._filter_result(d)
        self.changed = 0

    @cython.cfunc
    def _filter_index(self, d: Domains) -> cython.void:
        """Neighbours in the domain go in one change, if all the places between them may."""
        i = d.lb(self.index)
        while i != INFINITY:
            d.visits += 8
            end = i
            while end <= d.ub(self.index) and not d.has(self.result, self.table.items[end]):
                end += 1
            if end > i:
                d.exclude(self.index, i, end - 1, self.reason(INDEX))
            i = d.next_value(self.index, end + 1)

    @cython.cfunc
    def _filter_result(self, d: Domains) -> cython.void:
        if d.is_fixed(self.index):
            item = self.table.items[d.ub(self.index)]
            d.set_lb(self.result, item, self.reason(RESULT))
            d.set_ub(self.result, item, self.reason(RESULT))
            return
        gap: i64 = -INFINITY  # where the values begin that lack support; the last one ended it
        is_gap_empty = True
        for rank in range(_rank(self.table, d.lb(self.result)), self.table.values.size()):
            d.visits += 4
            value = self.table.values[rank]
            if value > d.ub(self.result):
                break
            if self._is_supported(d, rank):
                if not is_gap_empty:
                    d.exclude(self.result, gap, value - 1, self.reason(RESULT))
                gap, is_gap_empty = value + 1, True
            else:
                is_gap_empty = False
        d.set_ub(self.result, gap - 1, self.reason(RESULT))

    @cython.cfunc
    def _is_supported(self, d: Domains, rank: i32) -> bool:
        if not d.has(self.result, self.table.values[rank]):
            return False
        if d.has(self.index, self.supports[rank]):
            return True
        for slot in range(self.table.starts[rank], self.table.starts[rank + 1]):
            if d.has(self.index, self.table.places[slot]):
                self.supports[rank] = self.table.places[slot]
                return True
        return False

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data == INDEX:
            self._explain_index(d, seen_by(self.index, fact), at)
        else:
            self._explain_result(d, seen_by(self.result, fact), at)

    @cython.cfunc
    def _explain_index(self, d: Domains, gone: Range, at: i32) -> cython.void:
        if gone.hi - gone.lo >= MAX_LISTED and d.was_fixed(self.result, at):
            d.because_fixed(self.result)
            return
        for i in range(gone.lo, gone.hi + 1):
            if d.had(self.index, i, 0):
                d.because_lacks(self.result, self.table.items[i])

    @cython.cfunc
    def _explain_result(self, d: Domains, gone: Range, at: i32) -> cython.void:
        """No place with such an item was left. Where one was, its item was gone already."""
        first = self.table.starts[_rank(self.table, gone.lo)]
        end = self.table.starts[_rank(self.table, gone.hi + 1)]
        if end - first > MAX_LISTED and d.was_fixed(self.index, at):
            if not gone.lo <= self.table.items[d.ub(self.index)] <= gone.hi:
                d.because_fixed(self.index)
                return
        if 4 * (end - first) < self.table.items.size():
            for slot in range(first, end):
                self._explain_place(d, self.table.places[slot], at)
            return
        for i in range(d.root_lb(self.index), d.root_ub(self.index) + 1):  # in order, to make runs
            if gone.lo <= self.table.items[i] <= gone.hi:
                self._explain_place(d, i, at)

    @cython.cfunc
    def _explain_place(self, d: Domains, i: i64, at: i32) -> cython.void:
        if d.had(self.index, i, at):
            d.because_lacks(self.result, self.table.items[i])
        else:
            d.because_lacks(self.index, i)
