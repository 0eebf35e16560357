"""Lifted cover cuts of knapsack rows, after Gu, Nemhauser and Savelsbergh.

The items at 1 are first held there. A cover is found among the fractional ones, and all the others
are lifted into it one at a time, exactly, by dynamic programming over the cut's left side.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import View
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, KnapsackItem, Row, RowKind
from cython.cimports.fzn_hcsp.native import INFINITY, MAX_VALUE, i32, i64, i128, sort_by, vector

MAX_ITEMS = cython.declare(i32, 2000)
MAX_PROFIT = cython.declare(i32, 4000)  # of all the items together


@cython.final
@cython.cclass
class CoverCuts(Separator):
    items: vector[KnapsackItem]  # the truest first
    capacity: i64  # less the items that are held
    lightest: vector[i64]  # by profit: the least weight of lifted items that has at least that much
    limit: i64  # the cut's right side

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        for index in range(self.program.rows.size()):
            for side in range(2):
                row = cython.address(self.program.rows[index])  # each cut may move the rows
                if row.kind != RowKind.CUT and self._read_knapsack(row, side):
                    self._cut_knapsack()
        return 0

    @cython.cfunc
    def _read_knapsack(self, row: cython.pointer[Row], side: i32) -> bool:
        """A variable of more than two values counts as at its lower bound."""
        d, end = self.domains, -row.lo if side else row.hi
        if end == INFINITY or row.summands.size() > MAX_ITEMS:
            return False
        room: i128 = end
        is_unit: bool = True
        self.items.clear()
        for summand in row.summands:
            var = summand.var ^ side
            room += cython.cast(i128, summand.coefficient) * d.root_upper[var ^ 1]
            if d.width(var) == 1:
                value = self.program.values[var] + d.root_upper[var ^ 1]
                self.items.push_back(KnapsackItem(summand.coefficient, value, var))
                is_unit = is_unit and summand.coefficient == self.items[0].weight
        self.capacity = cython.cast(i64, room)
        self.work += row.summands.size() // 8
        return 0 <= room and room <= MAX_VALUE and not is_unit

    @cython.cfunc
    def _cut_knapsack(self) -> cython.void:
        sort_by(self.items.begin(), self.items.end(), _is_truer)
        held: i32 = 0
        end: i32 = 0
        weight: i64 = 0
        while end < self.items.size() and weight <= self.capacity:
            weight += self.items[end].weight
            held += self.items[end].value > 1 - TOLERANCE
            end += 1
        if weight <= self.capacity or self.items[end - 1].value < TOLERANCE or held == end:
            return
        self._start_from_cover(held, end)
        waiting = cython.declare(vector[KnapsackItem])
        for place in range(end, self.items.size()):
            item = self.items[place]
            if item.value > TOLERANCE and item.weight <= self.capacity:
                self._lift_up(item)
            else:
                waiting.push_back(item)
        for place in range(held):
            self._lift_down(self.items[place])
        for item in waiting:
            self._lift_up(item)
        self.cut.constant -= self.limit
        if self.lightest.size() <= MAX_PROFIT:
            self.offer()
        self.cut.clear()

    @cython.cfunc
    def _start_from_cover(self, held: i32, end: i32) -> cython.void:
        self.lightest.assign(1, 0)
        self.limit = end - held - 1
        for place in range(end):
            if place < held:
                self.capacity -= self.items[place].weight
            else:
                self._take(self.items[place], 1)

    @cython.cfunc
    def _lift_up(self, item: KnapsackItem) -> cython.void:
        if item.weight <= self.capacity:
            self._take(item, self.limit - self._most_profit(self.capacity - item.weight))

    @cython.cfunc
    def _lift_down(self, item: KnapsackItem) -> cython.void:
        self.capacity += item.weight
        profit = max(self._most_profit(self.capacity) - self.limit, 0)
        self.limit += profit
        self._take(item, profit)

    @cython.cfunc
    def _most_profit(self, capacity: i64) -> i64:
        profit = self.lightest.size() - 1
        while profit > 0 and self.lightest[profit] > capacity:
            profit -= 1
        return profit

    @cython.cfunc
    def _take(self, item: KnapsackItem, profit: i64) -> cython.void:
        if profit <= 0 or self.lightest.size() > MAX_PROFIT:
            return
        self.cut.add_view(profit, View(item.var, self.domains.root_upper[item.var ^ 1]))
        self.lightest.resize(self.lightest.size() + min(profit, MAX_PROFIT), INFINITY)
        for total in range(self.lightest.size() - 1, 0, -1):
            lighter = self.lightest[max(total - profit, 0)] + item.weight
            self.lightest[total] = min(self.lightest[total], lighter)
        self.work += self.lightest.size() // 16


@cython.cfunc
def _is_truer(a: KnapsackItem, b: KnapsackItem) -> bool:
    if a.value != b.value:
        return a.value > b.value
    return a.weight > b.weight or (a.weight == b.weight and a.var < b.var)
