"""The least weighted sum of distinct values with lower bounds (Banković, Algorithms 2 and 3)."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.native import i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.linear.distinct_types import Arrival, Member, Partition


@cython.cclass
class CheapestAssignment:
    """Reads each member's `lb` and `is_pinned`, and never the domains."""

    members: vector[Member]
    arrivals: vector[Arrival]  # each partition's members by rising lb
    slots: vector[i32]  # each partition's members by rising value
    heap: vector[i32]  # the members that wait for a value; the first has the greatest coefficient
    spans: vector[i32]  # by slot, for `loosen`

    def minimise(self, part: Partition) -> i64:
        """Sets the values and prices in O(n log n), and unpins where a pin made no difference.

        The paper's correction of a member is coefficient * value + price.
        """
        _sort_arrivals(self, part)
        _assign_values(self, part)
        total: i64 = 0
        for slot in range(part.end - 1, part.first - 1, -1):
            member = cython.address(self.members[self.slots[slot]])
            total += member.coefficient * member.value
            member.price = 0
            if member.runner_up != NONE:
                heir = cython.address(self.members[member.runner_up])
                member.price = heir.price + heir.coefficient * (heir.value - member.value)
        return total

    def loosen(self, part: Partition) -> cython.void:
        """Lowers each lb over the values that its member would lose anyway. The minimum stays."""
        for slot in range(part.first, part.end):
            member = cython.address(self.members[self.slots[slot]])
            start = slot
            while not member.is_pinned and start > part.first:
                rival = cython.address(self.members[self.slots[start - 1]])
                if rival.coefficient < member.coefficient and not rival.is_pinned:
                    break
                if available_from(part, rival.value + 1) < self.members[self.slots[start]].value:
                    break
                start = self.spans[start - 1]
            self.spans[slot] = start
            member.lb = min(member.lb, self.members[self.slots[start]].value)


def available_from(part: Partition, value: i64) -> i64:
    while 0 <= value - part.base < 64 and part.absent >> (value - part.base) & 1:
        value += 1
    return value


@cython.cfunc
@cython.inline
def _arrives_earlier(a: Arrival, b: Arrival) -> bool:
    return a.lb < b.lb


@cython.cfunc
def _sort_arrivals(matching: CheapestAssignment, part: Partition) -> cython.void:
    """Starts from the previous order, which often still holds."""
    is_sorted: bool = True
    for index in range(part.first, part.end):
        arrival = cython.address(matching.arrivals[index])
        arrival.lb = matching.members[arrival.member].lb
        if index > part.first and arrival.lb < matching.arrivals[index - 1].lb:
            is_sorted = False
    if not is_sorted:
        arrivals = matching.arrivals.begin()
        sort_by(arrivals + part.first, arrivals + part.end, _arrives_earlier)


@cython.cfunc
def _assign_values(matching: CheapestAssignment, part: Partition) -> cython.void:
    """Each value goes to a member pinned there, or else to the heaviest one that waits."""
    arrived = part.first
    value = matching.arrivals[arrived].lb - 1
    for slot in range(part.first, part.end):
        value = available_from(part, max(value + 1, matching.arrivals[slot].lb))
        winner: i32 = NONE
        while arrived < part.end and matching.arrivals[arrived].lb <= value:
            index = matching.arrivals[arrived].member
            arrived += 1
            if matching.members[index].is_pinned and index > winner:
                index, winner = winner, index  # if pins clash, the lightest stays
            if index != NONE:
                matching.members[index].is_pinned = False
                _push(matching, index)
        if winner == NONE:
            winner = _pop(matching)
        member = cython.address(matching.members[winner])
        member.value = value
        member.runner_up = NONE if matching.heap.empty() else matching.heap[0]
        if (
            member.runner_up == NONE
            or matching.members[member.runner_up].coefficient <= member.coefficient
        ):
            member.is_pinned = False
        matching.slots[slot] = winner


@cython.cfunc
@cython.inline
def _push(matching: CheapestAssignment, member: i32) -> cython.void:
    hole = matching.heap.size()
    matching.heap.push_back(member)
    while hole > 0 and matching.heap[(hole - 1) >> 1] > member:
        matching.heap[hole] = matching.heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    matching.heap[hole] = member


@cython.cfunc
@cython.inline
def _pop(matching: CheapestAssignment) -> i32:
    top, last = matching.heap[0], matching.heap.back()
    size: i32 = matching.heap.size() - 1
    hole: i32 = 0
    while 2 * hole + 1 < size:
        child: i32 = 2 * hole + 1
        child += child + 1 < size and matching.heap[child + 1] < matching.heap[child]
        if last < matching.heap[child]:
            break
        matching.heap[hole] = matching.heap[child]
        hole = child
    matching.heap[hole] = last
    matching.heap.pop_back()
    return top
