"""A binary heap of numbers: the highest score first, and among equals the lowest number."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.native import f64, i32, vector


@cython.cclass
class Heap:
    scores: vector[f64]  # by number, member or not
    members: vector[i32]
    slots: vector[i32]  # by number: its place in `members`, or NONE

    def grow(self, size: i32) -> cython.void:
        """Makes room for the numbers below `size`, with a score of 0."""
        self.scores.resize(size)
        self.slots.resize(size, NONE)

    def insert(self, member: i32) -> cython.void:
        self.members.push_back(member)
        _sift_up(self, member, self.members.size() - 1)

    def pop(self) -> cython.void:
        self.slots[self.members[0]] = NONE
        last = self.members.back()
        self.members.pop_back()
        if not self.members.empty():
            _sift_down(self, last)

    def raise_score(self, member: i32, gain: f64) -> cython.void:
        self.scores[member] += gain
        if self.slots[member] != NONE:
            _sift_up(self, member, self.slots[member])


@cython.cfunc
@cython.inline
def _precedes(heap: Heap, a: i32, b: i32) -> bool:
    return heap.scores[a] > heap.scores[b] or (heap.scores[a] == heap.scores[b] and a < b)


@cython.cfunc
@cython.inline
def _place(heap: Heap, member: i32, slot: i32) -> cython.void:
    heap.members[slot] = member
    heap.slots[member] = slot


@cython.cfunc
def _sift_up(heap: Heap, member: i32, slot: i32) -> cython.void:
    while slot > 0 and _precedes(heap, member, heap.members[(slot - 1) >> 1]):
        _place(heap, heap.members[(slot - 1) >> 1], slot)
        slot = (slot - 1) >> 1
    _place(heap, member, slot)


@cython.cfunc
def _sift_down(heap: Heap, member: i32) -> cython.void:
    slot: i32 = 0
    size = heap.members.size()
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _precedes(heap, heap.members[child + 1], heap.members[child]):
            child += 1
        if not _precedes(heap, heap.members[child], member):
            break
        _place(heap, heap.members[child], slot)
        slot = child
    _place(heap, member, slot)
