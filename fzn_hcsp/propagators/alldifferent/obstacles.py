"""Explanations of Régin's filtering: minimal obstacle sets, and Katsirelos' Hall sets.

After Banković, "Extending SMT solvers with support for finite domain alldifferent constraint".
Prunings, assignments and conflicts all say that an item finds no path from some wanted values to a
free one, its own counting as free. The obstacles are the lost edges that cut those paths.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.holes import hole_at
from cython.cimports.fzn_hcsp.engine.types import NEVER, NONE, Range, View, seen_by
from cython.cimports.fzn_hcsp.native import count_below, ensure, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.types import (
    Matching,
    bit_of,
    bits_below,
    first_column,
)
from cython.cimports.fzn_hcsp.propagators.alldifferent.value_graph import ValueGraph

ROOT = cython.declare(i32, -1)  # in place of a position: the root graph, which has no obstacles


@cython.cclass
class Obstacles:
    graph: ValueGraph
    by_obstacles: bool  # otherwise every edge that leaves the Hall set is blamed
    # What the constraint's own two layers removed follows from the other losses, and so need not
    # count as an obstacle.
    ignores_own: bool
    eliminator: i32  # the layers' numbers
    matcher: i32
    # Scratch:
    crosses_own: bool  # `ignores_own`, for the explanation under way
    reached: vector[i32]  # the starting item, and the owners of the blocked columns
    others: vector[i32]
    wanted: vector[u64]
    blocked: vector[u64]
    unblocked: vector[u64]
    swept: vector[u64]  # the unblocked columns that all the others were tried against
    sweeping: vector[u64]  # those that will be, by the end of this sweep

    def explain_removal(self, d: Domains, item: i32, fact: Range, at: i32) -> cython.void:
        graph = self.graph
        values = seen_by(graph.items[item], fact)
        first, end = _rank(graph, values.lo), _rank(graph, values.hi + 1)
        self.wanted.resize(graph.words)
        for word in range(graph.words):
            self.wanted[word] = bits_below(end - 64 * word) & ~bits_below(first - 64 * word)
        self.crosses_own = self.ignores_own
        _explain(self, d, cython.address(graph.matching), item, at)

    def explain_conflict(self, d: Domains, item: i32, at: i32) -> cython.void:
        # Our prunings keep every complete matching, but not those that leave a second item out.
        self.crosses_own = self.ignores_own and self.graph.unmatched.size() == 1
        self.wanted.assign(self.graph.words, bits_below(64))
        _explain(self, d, cython.address(self.graph.trial), item, at)


@cython.cfunc
def _rank(graph: ValueGraph, value: i64) -> i32:
    """How many columns have a lesser value."""
    if graph.is_dense:
        return min(max(value - graph.values[0], 0), graph.values.size())
    return count_below(graph.values.data(), graph.values.size(), value)


@cython.cfunc
def _explain(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    """In a permutation the paths all end at one column, and the cut near it is the smaller."""
    if not obstacles.by_obstacles:
        _cut_at_hall_set(obstacles, d, matching, start, at)
    elif obstacles.graph.is_permutation:
        _cut_near_end(obstacles, d, matching, start, at)
    else:
        _cut_near_start(obstacles, d, matching, start, at)
    _blame(obstacles, d)


@cython.cfunc
def _cut_at_hall_set(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    obstacles.unblocked = matching.free
    _find_blocked(obstacles, d, matching, start, at)
    for word in range(obstacles.graph.words):
        obstacles.unblocked[word] = ~obstacles.blocked[word]


@cython.cfunc
def _cut_near_start(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    """Algorithm 1: of the first obstacles on each path, those that have a way on to its end."""
    obstacles.unblocked = matching.free
    _find_blocked(obstacles, d, matching, start, at)
    _find_unblocked(obstacles, d, matching, start, ROOT)


@cython.cfunc
def _cut_near_end(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    """Its mirror image: of the last obstacles on each path, those that the start has a way to."""
    obstacles.blocked.assign(obstacles.graph.words, 0)
    _find_unblocked(obstacles, d, matching, start, at)
    _find_blocked(obstacles, d, matching, start, ROOT)


@cython.cfunc
def _blame(obstacles: Obstacles, d: Domains) -> cython.void:
    """The cut: every root edge from a reached item to an unblocked column."""
    graph = obstacles.graph
    for item in obstacles.reached:
        for word in range(graph.words):
            bits: u64 = _root_edges(obstacles, item, word) & obstacles.unblocked[word]
            while bits:
                d.because_lacks(graph.items[item], graph.values[first_column(word, bits)])
                bits &= bits - 1


@cython.cfunc
@cython.inline
def _root_edges(obstacles: Obstacles, item: i32, word: i32) -> u64:
    bits: u64 = obstacles.graph.root_rows[item * obstacles.graph.words + word]
    return bits & obstacles.wanted[word] if item == obstacles.reached[0] else bits


@cython.cfunc
def _find_blocked(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    """Algorithm 2: the columns within reach before position `at`, avoiding the unblocked ones."""
    graph = obstacles.graph
    obstacles.blocked.assign(graph.words, 0)
    obstacles.reached.assign(1, start)
    head: i32 = 0
    while head < obstacles.reached.size():
        item = obstacles.reached[head]
        head += 1
        for word in range(graph.words):
            known: u64 = obstacles.blocked[word] | obstacles.unblocked[word]
            bits: u64 = _root_edges(obstacles, item, word) & ~known
            while bits:
                column = first_column(word, bits)
                bits &= bits - 1
                if not _is_obstacle(obstacles, d, graph.items[item], graph.values[column], at):
                    ensure(matching.owners[column] != start)
                    obstacles.blocked[word] |= bit_of(column)
                    obstacles.reached.push_back(matching.owners[column])


@cython.cfunc
def _find_unblocked(
    obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], start: i32, at: i32
) -> cython.void:
    """The columns that led to a free one before position `at`, avoiding the blocked ones.

    This is the result of Algorithm 3. With rows of bits, a few sweeps are cheaper than its search.
    """
    obstacles.unblocked = matching.free
    obstacles.others.clear()
    for item in range(matching.mates.size()):
        mate = matching.mates[item]
        if mate == NONE or obstacles.blocked[mate >> 6] & bit_of(mate):
            continue
        if item == start:
            obstacles.unblocked[mate >> 6] |= bit_of(mate)
        else:
            obstacles.others.push_back(item)
    obstacles.swept.assign(obstacles.graph.words, 0)
    while _sweep(obstacles, d, matching, at):
        pass


@cython.cfunc
def _sweep(obstacles: Obstacles, d: Domains, matching: cython.pointer[Matching], at: i32) -> bool:
    """Unblocks the columns of the items that can move to an unblocked one, if there are any."""
    obstacles.sweeping = obstacles.unblocked
    count = obstacles.others.size()
    kept: i32 = 0
    for item in obstacles.others:
        if _can_move(obstacles, d, item, at):
            obstacles.unblocked[matching.mates[item] >> 6] |= bit_of(matching.mates[item])
        else:
            obstacles.others[kept] = item
            kept += 1
    obstacles.others.resize(kept)
    obstacles.swept.swap(obstacles.sweeping)
    return 0 < kept < count


@cython.cfunc
@cython.inline
def _can_move(obstacles: Obstacles, d: Domains, item: i32, at: i32) -> bool:
    """A long row is read only within the item's bounds, whichever propagator moved them."""
    graph, x = obstacles.graph, obstacles.graph.items[item]
    first: i32 = 0
    end = graph.values.size()
    if graph.words > 1 and at != ROOT:
        first, end = _rank(graph, d.lb_at(x, at)), _rank(graph, d.ub_at(x, at) + 1)
    for word in range(first >> 6, (end + 63) >> 6):
        fresh: u64 = obstacles.unblocked[word] & ~obstacles.swept[word]
        fresh &= bits_below(end - 64 * word) & ~bits_below(first - 64 * word)
        bits: u64 = graph.root_rows[item * graph.words + word] & fresh
        while bits:
            if not _is_obstacle(obstacles, d, x, graph.values[first_column(word, bits)], at):
                return True
            bits &= bits - 1
    return False


@cython.cfunc
@cython.inline
def _is_obstacle(obstacles: Obstacles, d: Domains, x: View, value: i64, at: i32) -> bool:
    if at == ROOT:
        return False
    position = _lost_at(d, x, value)
    if position >= at:
        return False
    if position == NONE or not obstacles.crosses_own:
        return True
    return d.changes[position].reason.source not in (obstacles.eliminator, obstacles.matcher)


@cython.cfunc
@cython.inline
def _lost_at(d: Domains, x: View, value: i64) -> i32:
    """The position of the change that took the value: NONE at the root, NEVER if it is there."""
    if value < d.root_lb(x) or value > d.root_ub(x):
        return NONE
    var, own = x.var, value - x.offset
    if d.was_hole(var, own, NEVER):
        holes = d.holes_of(var)
        return hole_at(holes, -own if var & 1 else own).position
    if own <= d.upper[var]:
        var, own = var ^ 1, -own
        if own <= d.upper[var]:
            return NEVER
    return d.first_below(var, own)
