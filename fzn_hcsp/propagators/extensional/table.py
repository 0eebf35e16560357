"""Compact-table, after Demeulenaere et al.: a value stays while a live row has it.

A value's rows are kept as the non-zero words of their bitset, so memory follows the table's size.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Range, View, seen_by
from cython.cimports.fzn_hcsp.native import (
    count_below,
    i32,
    i64,
    sort,
    sort_by,
    trailing_zeros,
    vector,
)
from cython.cimports.fzn_hcsp.propagators.types import Chunk, Column, ColumnValue, TableCell

ROWS_PER_WORD = cython.declare(i32, 63)  # a trailed number may not look like RELEASED


def post_compact_table(engine: Engine, xs: vector[View], rows: vector[i64]) -> cython.int:
    """Every value of every variable must be in some row."""
    table: Table = Table.__new__(Table)
    table.priority = 1
    table.cells.resize(rows.size())
    count = rows.size() // xs.size()
    cells = cython.declare(vector[TableCell])
    for column in range(xs.size()):
        cells.clear()
        for row in range(count):
            cells.push_back(TableCell(rows[row * xs.size() + column], row))
        sort_by(cells.begin(), cells.end(), _precedes)
        table.add_column(xs[column], cells, xs.size())
        engine.watch_domain(table, xs[column].var, column)
    table.live.resize(count // ROWS_PER_WORD + 1)
    table.mask.resize(table.live.size())
    for row in range(count):
        table.live[row // ROWS_PER_WORD] |= _bit(row)
    return engine.add(table)


@cython.cfunc
def _precedes(a: TableCell, b: TableCell) -> bool:
    return a.value < b.value or (a.value == b.value and a.row < b.row)


@cython.cfunc
@cython.inline
def _value_of(entry: ColumnValue) -> i64:
    return entry.value


@cython.cfunc
@cython.inline
def _bit(row: i32) -> i64:
    return cython.cast(i64, 1) << (row % ROWS_PER_WORD)


@cython.final
@cython.cclass
class Table(Propagator):
    """A reason's data is the column whose values lost their rows."""

    columns: vector[Column]
    entries: vector[ColumnValue]
    order: vector[i32]  # each column's entries, those that are left first
    chunks: vector[Chunk]
    cells: vector[i32]  # by row and column: the entry
    live: vector[i64]  # trailed: the rows whose values are all left
    mask: vector[i64]  # scratch; zero between uses
    dead: vector[i32]  # scratch: entries, or the words of `mask` in use

    @cython.cfunc
    def add_column(self, x: View, cells: vector[TableCell], width: i32) -> cython.void:
        column, first = self.columns.size(), self.entries.size()
        for cell in cells:
            chunk, word = self.chunks.size(), cell.row // ROWS_PER_WORD
            is_new: bool = self.entries.size() == first or self.entries.back().value != cell.value
            if is_new:
                self.order.push_back(self.entries.size())
                self.entries.push_back(ColumnValue(cell.value, column, chunk, chunk, chunk, 0))
            if is_new or self.chunks.back().word != word:
                self.chunks.push_back(Chunk(0, word))
                self.entries.back().end = chunk + 1
            self.chunks[self.chunks.size() - 1].bits |= _bit(cell.row)
            self.cells[cell.row * width + column] = self.entries.size() - 1
        self.columns.push_back(Column(x, first, self.entries.size(), True))

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.columns[tag].is_stale = True
        return True

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        changed: i32 = 0
        last_changed: i32 = NONE
        for index in range(self.columns.size()):
            column = cython.address(self.columns[index])
            if column.is_stale and self._update(d, column):
                changed, last_changed = changed + 1, index
        for index in range(self.columns.size() if changed else 0):
            if not d.failed and (changed > 1 or index != last_changed):
                self._filter(d, cython.address(self.columns[index]))

    @cython.cfunc
    @cython.inline
    def _retire(self, d: Domains, column: cython.pointer[Column], slot: i32) -> cython.void:
        d.save(cython.address(column.end))
        column.end -= 1
        entry = self.order[slot]
        self.order[slot], self.order[column.end] = self.order[column.end], entry
        self.entries[entry].gone_at = d.changes.size() if d.level() > 0 else 0

    @cython.cfunc
    def _update(self, d: Domains, column: cython.pointer[Column]) -> bool:
        """Kills the rows of the values that the column lost. Returns whether it lost any."""
        column.is_stale = False
        end = column.end
        for slot in range(end - 1, column.first - 1, -1):
            if not d.has(column.x, self.entries[self.order[slot]].value):
                self._retire(d, column, slot)
        for slot in range(column.end, end):
            entry = cython.address(self.entries[self.order[slot]])
            for index in range(entry.first, entry.end):
                chunk = self.chunks[index]
                if self.live[chunk.word] & chunk.bits:
                    d.save(cython.address(self.live[chunk.word]))
                    self.live[chunk.word] &= ~chunk.bits
        return column.end < end

    @cython.cfunc
    def _filter(self, d: Domains, column: cython.pointer[Column]) -> cython.void:
        """Neighbours in the domain go in one change."""
        self.dead.clear()
        for slot in range(column.end - 1, column.first - 1, -1):
            if not self._is_supported(cython.address(self.entries[self.order[slot]])):
                self.dead.push_back(self.order[slot])
                self._retire(d, column, slot)
        sort(self.dead.begin(), self.dead.end())
        first: i32 = 0
        for index in range(self.dead.size()):
            entry = cython.address(self.entries[self.dead[index]])
            if index + 1 < self.dead.size():
                following = self.entries[self.dead[index + 1]].value
                if d.next_value(column.x, entry.value + 1) == following:
                    continue
            lowest = self.entries[self.dead[first]].value
            d.exclude(column.x, lowest, entry.value, self.reason(entry.column))
            first = index + 1

    @cython.cfunc
    @cython.inline
    def _is_supported(self, entry: cython.pointer[ColumnValue]) -> bool:
        if self.live[self.chunks[entry.residue].word] & self.chunks[entry.residue].bits:
            return True
        for index in range(entry.first, entry.end):
            if self.live[self.chunks[index].word] & self.chunks[index].bits:
                entry.residue = index
                return True
        return False

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        """Each of their rows that is not yet accounted for blames its value that went first."""
        column = self.columns[data]
        gone = seen_by(column.x, fact)
        entries, count = self.entries.data() + column.first, self._count_entries(data)
        self.dead.clear()
        for index in range(count_below(entries, count, gone.lo, _value_of), count):
            entry = entries[index]
            if entry.value > gone.hi:
                break
            if not d.had(column.x, entry.value, at):  # it went earlier, and may still have rows
                d.because_lacks(column.x, entry.value)
                continue
            for chunk in range(entry.first, entry.end):
                if not self.mask[self.chunks[chunk].word]:
                    self.dead.push_back(self.chunks[chunk].word)
                self.mask[self.chunks[chunk].word] |= self.chunks[chunk].bits
        for word in self.dead:
            while self.mask[word]:
                row = word * ROWS_PER_WORD + trailing_zeros(self.mask[word])
                culprit = self.entries[self._first_gone(d, row, data, at)]
                d.because_lacks(self.columns[culprit.column].x, culprit.value)
                for other in range(culprit.first, culprit.end):
                    self.mask[self.chunks[other].word] &= ~self.chunks[other].bits

    @cython.cfunc
    @cython.inline
    def _count_entries(self, column: i32) -> i32:
        is_last: bool = column + 1 == self.columns.size()
        end = self.entries.size() if is_last else self.columns[column + 1].first
        return end - self.columns[column].first

    @cython.cfunc
    @cython.inline
    def _first_gone(self, d: Domains, row: i32, own_column: i32, at: i32) -> i32:
        first: i32 = NONE
        first_at: i32 = NEVER
        for column in range(self.columns.size()):
            cell = self.cells[row * self.columns.size() + column]
            entry = cython.address(self.entries[cell])
            if column != own_column and entry.gone_at < first_at:
                if not d.had(self.columns[column].x, entry.value, at):
                    first, first_at = cell, entry.gone_at
        return first
