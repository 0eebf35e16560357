"""The value graph of an alldifferent as rows of bits, and a matching that is kept up to date."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Holes, View
from cython.cimports.fzn_hcsp.native import count_ones, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import (
    Matching,
    Stretch,
    bit_of,
    bits_below,
    first_column,
)
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_elimination import is_among


@cython.cclass
class ValueGraph:
    """A row for each item and a column for each value. Nothing here is trailed.

    Domains only grow on backtracking, so the last complete matching is also one of every earlier
    graph on the branch. Explanations rely on that, and so repairs are made on a copy.
    """

    items: vector[View]
    values: vector[i64]  # by column, ascending
    is_dense: bool  # the values are consecutive
    is_permutation: bool  # at the root, there is no value to spare
    words: i32  # in a row
    excepted: vector[u64]  # columns that any number of items may take
    root_rows: vector[u64]
    rows: vector[u64]  # each as it was last read
    live: vector[i32]  # the items that `match` found unfixed
    matching: Matching  # the last complete one
    trial: Matching  # after a failure, a maximum one
    unmatched: vector[i32]  # and the items that it leaves out
    # Scratch:
    queue: vector[i32]
    parents: vector[i32]  # by item: the one that wants its column
    seen: vector[u64]

    def arrange(self, excepted: vector[Stretch]) -> cython.void:
        """Sizes everything to `items` and `values`."""
        count, columns = self.items.size(), self.values.size()
        self.is_dense = self.values.back() - self.values[0] == columns - 1
        self.words = (columns + 63) >> 6
        self.excepted.resize(self.words)
        self.matching.free.resize(self.words)
        for column in range(columns):
            self.matching.free[column >> 6] |= bit_of(column)
            if is_among(cython.address(excepted), self.values[column]):
                self.excepted[column >> 6] |= bit_of(column)
        for _ in range(count):
            for bits in self.matching.free:
                self.root_rows.push_back(bits)
        self.rows.resize(count * self.words)
        self.matching.mates.assign(count, NONE)
        self.matching.owners.assign(columns, NONE)
        self.parents.resize(count)
        self.seen.resize(self.words)

    def read_root(self, d: Domains) -> cython.void:
        self.seen.assign(self.words, 0)
        for item in range(self.items.size()):
            _read_row(self, d, item)
            for word in range(self.words):
                self.seen[word] |= self.rows[item * self.words + word]
        self.root_rows = self.rows
        columns: i32 = 0
        for bits in self.seen:
            columns += count_ones(bits)
        self.is_permutation = columns == self.items.size()

    def match(self, d: Domains) -> i32:
        """Reads the graph and repairs the matching. Returns an item left without a value, or NONE.

        Value elimination is at its fixpoint, so no path leads to a fixed item that is matched.
        """
        self.live.clear()
        self.unmatched.clear()
        for item in range(self.items.size()):
            x, mate = self.items[item], self.matching.mates[item]
            if not d.is_fixed(x):
                self.live.push_back(item)
            elif mate != NONE and self.values[mate] == d.ub(x):
                continue
            _read_row(self, d, item)
            if mate == NONE or not self.rows[item * self.words + (mate >> 6)] & bit_of(mate):
                self.unmatched.push_back(item)
        return NONE if self.unmatched.empty() else _repair(self)


@cython.cfunc
@cython.inline
def _read_row(graph: ValueGraph, d: Domains, item: i32) -> cython.void:
    x, row = graph.items[item], item * graph.words
    if not graph.is_dense:
        _read_each_value(graph, d, item)
        return
    first, end = d.lb(x) - graph.values[0], d.ub(x) - graph.values[0] + 1
    for word in range(graph.words):
        graph.rows[row + word] = bits_below(end - 64 * word) & ~bits_below(first - 64 * word)
    if not d.has_holes(x.var):
        return
    holes = d.holes_of(x.var)
    if x.var & 1 or holes.bits.empty():
        _read_each_value(graph, d, item)
        return
    shift = graph.values[0] - x.offset - holes.base
    for word in range(first >> 6, (end + 63) >> 6):
        graph.rows[row + word] &= ~_holes_from(holes, shift + 64 * word)


@cython.cfunc
@cython.inline
def _holes_from(holes: cython.pointer[Holes], bit: i64) -> u64:
    """The 64 bits from `bit` on, at least one of which lies within the bitset."""
    if bit < 0:
        return holes.bits[0] << -bit
    word, shift = bit >> 6, bit & 63
    bits: u64 = holes.bits[word] >> shift
    if shift and word + 1 < holes.bits.size():
        bits |= holes.bits[word + 1] << (64 - shift)
    return bits


@cython.cfunc
def _read_each_value(graph: ValueGraph, d: Domains, item: i32) -> cython.void:
    for word in range(graph.words):
        bits: u64 = graph.root_rows[item * graph.words + word]
        kept: u64 = 0
        while bits:
            column = first_column(word, bits)
            if d.has(graph.items[item], graph.values[column]):
                kept |= bit_of(column)
            bits &= bits - 1
        graph.rows[item * graph.words + word] = kept


@cython.cfunc
def _repair(graph: ValueGraph) -> i32:
    graph.trial = graph.matching
    trial = cython.address(graph.trial)
    for item in graph.unmatched:
        mate = trial.mates[item]
        if mate != NONE:
            trial.mates[item] = trial.owners[mate] = NONE
            trial.free[mate >> 6] |= bit_of(mate)
    stranded: i32 = 0
    for item in graph.unmatched:
        if not _augment(graph, item):
            graph.unmatched[stranded] = item
            stranded += 1
    graph.unmatched.resize(stranded)
    if stranded > 0:
        return graph.unmatched[0]
    graph.matching.mates.swap(trial.mates)
    graph.matching.owners.swap(trial.owners)
    graph.matching.free.swap(trial.free)
    return NONE


@cython.cfunc
def _augment(graph: ValueGraph, start: i32) -> bool:
    """Breadth-first search for a free column."""
    graph.seen.assign(graph.words, 0)
    graph.queue.assign(1, start)
    head: i32 = 0
    while head < graph.queue.size():
        item = graph.queue[head]
        head += 1
        for word in range(graph.words):
            bits: u64 = graph.rows[item * graph.words + word] & ~graph.seen[word]
            if bits & graph.trial.free[word]:
                _shift_along(graph, item, first_column(word, bits & graph.trial.free[word]))
                return True
            graph.seen[word] |= bits
            while bits:
                owner = graph.trial.owners[first_column(word, bits)]
                graph.parents[owner] = item
                graph.queue.push_back(owner)
                bits &= bits - 1
    return False


@cython.cfunc
def _shift_along(graph: ValueGraph, item: i32, column: i32) -> cython.void:
    """The item takes the free column, and leaves its own to its parent, and so on."""
    trial = cython.address(graph.trial)
    trial.free[column >> 6] &= ~bit_of(column) | graph.excepted[column >> 6]
    while column != NONE:
        if not graph.excepted[column >> 6] & bit_of(column):
            trial.owners[column] = item
        left = trial.mates[item]
        trial.mates[item] = column
        item, column = graph.parents[item], left
