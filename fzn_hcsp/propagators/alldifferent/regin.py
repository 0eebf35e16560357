"""The second layer of alldifferent at domain consistency: Régin's filtering on rows of bits."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, View
from cython.cimports.fzn_hcsp.native import i32, sort, u64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.obstacles import Obstacles
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import bit_of, first_column
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_graph import ValueGraph
from cython.cimports.fzn_hcsp.propagators.budgeting import Budgeted


def post_regin(
    engine: Engine, graph: ValueGraph, eliminator: i32, by_obstacles: bool, is_budgeted: bool
) -> cython.int:
    """`eliminator` is the number of the value elimination over the same items."""
    regin: Regin = Regin.__new__(Regin)
    regin.graph, regin.priority, regin.is_budgeted = graph, 2, is_budgeted
    regin.below.resize(graph.rows.size())
    regin.exits.resize(graph.rows.size())
    for item in graph.items:
        engine.watch_domain(regin, item.var, 0)
    engine.add(regin)
    obstacles: Obstacles = Obstacles.__new__(Obstacles)
    obstacles.graph, obstacles.by_obstacles = graph, by_obstacles
    obstacles.ignores_own = by_obstacles and not _share_a_variable(graph.items)
    obstacles.eliminator, obstacles.matcher = eliminator, regin.number
    regin.obstacles = obstacles
    return 0


@cython.cfunc
def _share_a_variable(items: vector[View]) -> bool:
    """Then pruning one edge takes another with it, which the graph alone does not imply."""
    numbers = cython.declare(vector[i32])
    for x in items:
        numbers.push_back(x.var >> 1)
    sort(numbers.begin(), numbers.end())
    for index in range(1, numbers.size()):
        if numbers[index - 1] == numbers[index]:
            return True
    return False


@cython.final
@cython.cclass
class Regin(Budgeted):
    """A reason's data is the item that lost values, or the complement of one that found none.

    Tarjan's search goes from an item to the owners of its columns, at a few word operations an
    item. The free columns lie at the bottom of its stack, so an item that can reach one is never
    popped, and each component that is popped completes a Hall set.
    """

    graph: ValueGraph
    obstacles: Obstacles
    path: vector[i32]
    stack: vector[i32]
    # Sets of columns:
    stacked: vector[u64]
    closed: vector[u64]  # those of the Hall sets so far
    below: vector[u64]  # by depth in the path: what was stacked before that item
    exits: vector[u64]  # by depth: the edges of that item and of its stacked descendants

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        graph = self.graph
        self.note_run(graph.items.size())
        if d.level() == 0:
            graph.read_root(d)
        stranded = graph.match(d)
        if stranded != NONE:
            d.fail(self.reason(~stranded))
            return
        self.stacked = graph.matching.free
        self.closed.assign(graph.words, 0)
        self.stack.clear()
        for item in graph.live:
            mate = graph.matching.mates[item]
            is_visited: bool = (self.stacked[mate >> 6] | self.closed[mate >> 6]) & bit_of(mate) > 0
            if graph.matching.owners[mate] == NONE:  # on an excepted value: no path leads to it
                self.stack.push_back(item)
            elif not is_visited:
                self._search(d, item)
        for item in self.stack:
            self._prune(d, item)

    @cython.cfunc
    def _search(self, d: Domains, start: i32) -> cython.void:
        self._enter(start)
        while not self.path.empty():
            successor = self._unvisited_successor(self.path.back())
            if successor != NONE:
                self._enter(successor)
            else:
                self._leave(d)

    @cython.cfunc
    @cython.inline
    def _enter(self, item: i32) -> cython.void:
        words, mate = self.graph.words, self.graph.matching.mates[item]
        top = self.path.size() * words
        for word in range(words):
            self.below[top + word] = self.stacked[word]
            self.exits[top + word] = self.graph.rows[item * words + word]
        self.stacked[mate >> 6] |= bit_of(mate)
        self.path.push_back(item)
        self.stack.push_back(item)

    @cython.cfunc
    @cython.inline
    def _unvisited_successor(self, item: i32) -> i32:
        words = self.graph.words
        for word in range(words):
            visited: u64 = self.stacked[word] | self.closed[word]
            bits: u64 = self.graph.rows[item * words + word] & ~visited
            if bits:
                return self.graph.matching.owners[first_column(word, bits)]
        return NONE

    @cython.cfunc
    @cython.inline
    def _leave(self, d: Domains) -> cython.void:
        item, words = self.path.back(), self.graph.words
        self.path.pop_back()
        top = self.path.size() * words
        back_edges: u64 = 0
        for word in range(words):
            back_edges |= self.exits[top + word] & self.below[top + word]
        if not back_edges:
            self._close(d, item, top)
        elif top > 0:
            for word in range(words):
                self.exits[top - words + word] |= self.exits[top + word]

    @cython.cfunc
    def _close(self, d: Domains, root: i32, top: i32) -> cython.void:
        """Pops the component of `root`, whose items lose the values of earlier Hall sets."""
        graph = self.graph
        if self.stack.back() == root:  # a vital edge
            value = graph.values[graph.matching.mates[root]]
            d.set_lb(graph.items[root], value, self.reason(root))
            d.set_ub(graph.items[root], value, self.reason(root))
        else:
            while self.stack.back() != root:
                self._prune(d, self.stack.back())
                self.stack.pop_back()
            self._prune(d, root)
        self.stack.pop_back()
        for word in range(graph.words):
            self.closed[word] |= self.stacked[word] & ~self.below[top + word]
            self.stacked[word] = self.below[top + word]

    @cython.cfunc
    @cython.inline
    def _prune(self, d: Domains, item: i32) -> cython.void:
        words = self.graph.words
        for word in range(words):
            bits: u64 = self.graph.rows[item * words + word] & self.closed[word]
            while bits:
                value = self.graph.values[first_column(word, bits)]
                d.remove(self.graph.items[item], value, self.reason(item))
                bits &= bits - 1

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        self.note_use()
        if data >= 0:
            self.obstacles.explain_removal(d, data, fact, at)
        else:
            self.obstacles.explain_conflict(d, ~data, at)
