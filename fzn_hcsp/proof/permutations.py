"""Whether alldifferent and its relatives may hold in a box, which they may narrow."""

import cython
from cython.cimports.fzn_hcsp.model.types import Operand, Span, payload
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, sort, vector
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.types import IndexSlot, MatchedValue, slot_of


def may_intersect(box: Box, x: Operand, ranges: Span) -> bool:
    for index in range(ranges.size // 2):
        lo, hi = box.model.item(ranges, 2 * index), box.model.item(ranges, 2 * index + 1)
        if box.next_value(x, payload(lo)) <= payload(hi):
            return True
    return False


def may_differ(box: Box, xs: Span, excepted: Span) -> bool:
    """Looks for a matching of the variables that cannot take an excepted value."""
    values = cython.declare(vector[i64])
    free = cython.declare(vector[i64])
    values.reserve(xs.size)
    free.reserve(xs.size)
    for index in range(xs.size):
        x = box.model.item(xs, index)
        if may_intersect(box, x, excepted):
            continue
        if box.is_fixed(x):
            values.push_back(box.lb(x))
        else:
            free.push_back(x)
    if _has_repeat(cython.address(values)) or _has_repeat(cython.address(free)):
        return False
    matching: ValueMatching = ValueMatching.__new__(ValueMatching)
    matching.box = box
    matching.xs.swap(free)
    return matching.completes(values)


@cython.cfunc
def _has_repeat(items: cython.pointer[vector[i64]]) -> bool:
    sort(items.begin(), items.end())
    for index in range(1, items.size()):
        if items.data()[index - 1] == items.data()[index]:
            return True
    return False


@cython.final
@cython.cclass
class ValueMatching:
    """By augmenting paths. A wide domain costs no more than the values that are taken."""

    box: Box
    xs: vector[i64]  # operands
    # By value; a fixed variable's value has an owner past the end of `xs`.
    owners: vector[IndexSlot]
    claims: vector[MatchedValue]  # by owner
    queue: vector[i32]

    @cython.cfunc
    def completes(self, taken: vector[i64]) -> bool:
        count = self.xs.size()
        self.owners.assign(2 * (count + taken.size()) + 1, IndexSlot(0, -1))
        self.claims.assign(count, MatchedValue(0, -1, -1))
        self.queue.reserve(count)
        for value in taken:
            self._give(value, count)
        for index in range(count):
            if not self._place(index):
                return False
        return True

    @cython.cfunc
    def _give(self, value: i64, owner: i32) -> cython.void:
        slot = slot_of(cython.address(self.owners), value)
        slot.key, slot.item = value, owner

    @cython.cfunc
    def _place(self, newcomer: i32) -> bool:
        """Breadth first, since a path can be too long for the machine's stack."""
        self.claims[newcomer].visited_in = newcomer
        self.queue.assign(1, newcomer)
        head: i32 = 0
        while head < self.queue.size():
            index: i32 = self.queue[head]
            head += 1
            value = self.box.lb(self.xs[index])
            while value != INFINITY:
                owner = slot_of(cython.address(self.owners), value).item
                if owner < 0:
                    self._augment(newcomer, index, value)
                    return True
                if owner < self.xs.size() and self.claims[owner].visited_in != newcomer:
                    self.claims[owner].visited_in, self.claims[owner].wanted_by = newcomer, index
                    self.queue.push_back(owner)
                value = self.box.next_value(self.xs[index], value + 1)
        return False

    @cython.cfunc
    def _augment(self, newcomer: i32, index: i32, value: i64) -> cython.void:
        """Each variable on the path leaves its value to the one before."""
        while True:
            left: i64 = self.claims[index].value
            self.claims[index].value = value
            self._give(value, index)
            if index == newcomer:
                return
            index, value = self.claims[index].wanted_by, left


@cython.cfunc
def _confine_all(box: Box, xs: Span, first: i64) -> bool:
    for index in range(xs.size):
        if not box.confine(box.model.item(xs, index), first, first + xs.size - 1):
            return False
    return True


def may_tour(box: Box, successors: Span, first: i64, may_skip: bool) -> bool:
    """The nodes that must be on the tour all reach one of them, and are reached from it."""
    model = box.model
    if not _confine_all(box, successors, first):
        return False
    for node in range(successors.size):
        x = model.item(successors, node)
        if not may_skip and not box.exclude(x, first + node):
            return False
        if may_skip and box.is_fixed(x) and box.lb(x) != first + node:
            if not box.exclude(model.item(successors, box.lb(x) - first), box.lb(x)):
                return False
    if not may_differ(box, successors, Span(0, 0)):
        return False
    for node in range(successors.size):
        if not box.has(model.item(successors, node), first + node):
            reaches_all: bool = _spans(box, successors, first, node, True)
            return reaches_all and _spans(box, successors, first, node, False)
    return True


@cython.cfunc
def _spans(box: Box, successors: Span, first: i64, root: i32, is_forward: bool) -> bool:
    """Whether a walk along the arcs, or against them, finds each node that cannot be skipped."""
    unseen = cython.declare(vector[i32])
    pending = cython.declare(vector[i32])
    for node in range(successors.size):
        if node != root:
            unseen.push_back(node)
    pending.push_back(root)
    while not pending.empty():
        here = pending.back()
        pending.pop_back()
        for place in range(unseen.size() - 1, -1, -1):
            there = unseen[place]
            tail, head = (here if is_forward else there), (there if is_forward else here)
            if box.has(box.model.item(successors, tail), first + head):
                pending.push_back(there)
                unseen[place] = unseen.back()
                unseen.pop_back()
    for node in unseen:
        if not box.has(box.model.item(successors, node), first + node):
            return False
    return True


def may_invert(box: Box, f: Span, g: Span, first_of_f: i64, first_of_g: i64) -> bool:
    if f.size != g.size:
        return False
    if not _confine_all(box, f, first_of_g) or not _confine_all(box, g, first_of_f):
        return False
    if not _mirror_fixed(box, f, g, first_of_f, first_of_g):
        return False
    if not _mirror_fixed(box, g, f, first_of_g, first_of_f):
        return False
    for j in range(g.size):
        for i in range(f.size):
            if not box.has(box.model.item(g, j), first_of_f + i):
                if not box.exclude(box.model.item(f, i), first_of_g + j):
                    return False
    return may_differ(box, f, Span(0, 0)) and may_differ(box, g, Span(0, 0))


@cython.cfunc
def _mirror_fixed(box: Box, f: Span, g: Span, first_of_f: i64, first_of_g: i64) -> bool:
    for i in range(f.size):
        x = box.model.item(f, i)
        if box.is_fixed(x):
            image = box.model.item(g, box.lb(x) - first_of_g)
            if not box.confine(image, first_of_f + i, first_of_f + i):
                return False
    return True
