"""Subtour cuts, from the phases of Stoer and Wagner's minimum cut.

A set S that holds a visited node i, but not a visited node j, is left by some arc. With a loop at
each node that is skipped: the arcs within S add up to at most |S| - 1 + loop(i) + loop(j).
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE, View
from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
from cython.cimports.fzn_hcsp.lp.highs import LpSolver
from cython.cimports.fzn_hcsp.lp.types import TOLERANCE, Tour
from cython.cimports.fzn_hcsp.native import f64, i8, i32, vector

MAX_CUT_WEIGHT = cython.declare(f64, 1.95)  # of a set worth a cut, counting both directions


@cython.final
@cython.cclass
class SubtourCuts(Separator):
    tour: cython.pointer[Tour]
    weights: vector[vector[f64]]  # between the groups, which go by one of their nodes
    group_of: vector[i32]  # by node
    groups: vector[i32]
    loops: vector[View]  # by node

    def __init__(self, solver: LpSolver) -> None:
        Separator.__init__(self, solver)
        self.runs_in_tree = True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def separate(self) -> cython.int:
        for index in range(self.program.tours.size()):
            self.tour = cython.address(self.program.tours[index])
            self._read_weights()
            self._shrink_paths()
            while self.groups.size() > 1:
                self._run_phase()
        return 0

    @cython.cfunc
    def _read_weights(self) -> cython.void:
        nodes = self.tour.nodes
        self.weights.resize(nodes)
        self.group_of.clear()
        for node in range(nodes):
            self.weights[node].assign(nodes, 0)
            self.group_of.push_back(node)
        self.groups = self.group_of
        self.loops.assign(nodes, View(0, 0))
        for arc in self.tour.arcs:
            if arc.tail == arc.head:
                self.loops[arc.tail] = arc.bit if self._lacks_loop(arc.tail) else View(0, 1)
            else:
                self.weights[arc.tail][arc.head] += self.program.value_of(arc.bit)
                self.weights[arc.head][arc.tail] += self.program.value_of(arc.bit)
        self.work += self.tour.arcs.size() // 4

    @cython.cfunc
    def _lacks_loop(self, node: i32) -> bool:
        """A node with several bits for its loop counts as skipped."""
        return self.loops[node].var == 0 and self.loops[node].offset == 0

    @cython.cfunc
    def _shrink_paths(self) -> cython.void:
        """Joins two groups with a weight of 1 between them, which hides no violated set."""
        place: i32 = 0
        while place < self.groups.size():
            group = self.groups[place]
            partner: i32 = NONE
            weight: f64 = 0
            for other in self.groups:
                weight += self.weights[group][other]
                partner = other if self.weights[group][other] > 1 - TOLERANCE else partner
            if weight < MAX_CUT_WEIGHT or partner == NONE:
                place += 1
            else:
                self._merge(partner, group)
        for group in self.groups:
            self._test(group)

    @cython.cfunc
    def _run_phase(self) -> cython.void:
        """Orders the groups by adjacency. The cheapest cut between the last two is the last."""
        adjacency, is_taken = cython.declare(vector[f64]), cython.declare(vector[i8])
        adjacency.resize(self.tour.nodes)
        is_taken.resize(self.tour.nodes)
        last = before = self.groups[0]
        for _ in range(self.groups.size() - 1):
            is_taken[last], before, last = True, last, NONE
            for group in self.groups:
                adjacency[group] += self.weights[before][group]
                if not is_taken[group] and (last == NONE or adjacency[group] > adjacency[last]):
                    last = group
        self.work += self.groups.size() * self.groups.size() // 16
        self._merge(before, last)
        self._test(before)

    @cython.cfunc
    def _merge(self, kept: i32, gone: i32) -> cython.void:
        count: i32 = 0
        for group in self.groups:
            self.weights[kept][group] += self.weights[gone][group]
            self.weights[group][kept] = self.weights[kept][group]
            self.groups[count] = group
            count += group != gone
        self.groups.resize(count)
        self.weights[kept][kept] = 0
        for node in range(self.tour.nodes):
            self.group_of[node] = kept if self.group_of[node] == gone else self.group_of[node]

    @cython.cfunc
    def _test(self, group: i32) -> cython.void:
        weight: f64 = 0
        for other in self.groups:
            weight += self.weights[group][other]
        if weight < MAX_CUT_WEIGHT and self.groups.size() > 1:
            self._cut_off(group)

    @cython.cfunc
    def _cut_off(self, group: i32) -> cython.void:
        """By way of the smaller side."""
        size: i32 = 0
        for owner in self.group_of:
            size += owner == group
        is_small: bool = 2 * size <= self.tour.nodes
        self.cut.constant = 1 - min(size, self.tour.nodes - size)
        for arc in self.tour.arcs:
            is_within: bool = (self.group_of[arc.tail] == group) == is_small
            if is_within and (self.group_of[arc.head] == group) == is_small:
                self.cut.add_view(1, arc.bit)
        self.cut.add_view(-1, self._least_loop(group, True))
        self.cut.add_view(-1, self._least_loop(group, False))
        self.work += self.tour.arcs.size() // 16
        self.offer()

    @cython.cfunc
    def _least_loop(self, group: i32, is_inside: bool) -> View:
        least = View(0, 1)
        for node in range(self.tour.nodes):
            if (self.group_of[node] == group) == is_inside:
                if self.program.value_of(self.loops[node]) < self.program.value_of(least):
                    least = self.loops[node]
        return least
