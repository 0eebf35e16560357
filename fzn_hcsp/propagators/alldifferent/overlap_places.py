"""For each permutation and each of its values, the positions that can still take the value."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, seen_by
from cython.cimports.fzn_hcsp.native import i8, i32, i64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_types import (
    Cell,
    CellGroup,
    Seat,
    Slot,
    position_bit,
    rank_among,
)


@cython.final
@cython.cclass
class Places:
    """The masks are read off the trail on demand, so they cost nothing between runs.

    Between readings they may have too many positions, but never too few.
    """

    groups: vector[CellGroup]
    cells: vector[Cell]
    first_cell: vector[i32]  # by variable
    masks: vector[i64]  # by slot; trailed, and signed only for that
    shrunk: vector[Slot]  # those that lost a position since they were last taken
    is_shrunk: vector[i8]  # by slot
    stale: vector[i32]  # cells that changed at the root, where the trail keeps nothing
    is_stale: vector[i8]  # by cell
    head: i64  # the first change that is not in the masks; trailed

    def start(self) -> cython.void:
        """Once the groups and the cells are complete."""
        for number in range(self.groups.size()):
            group = cython.address(self.groups[number])
            group.first_slot = self.masks.size()
            for rank in range(group.values.size()):
                last = position_bit(group.cells.size() - 1)
                self.masks.push_back(last | (last - 1))
                self.shrunk.push_back(Slot(number, rank))
        self.is_shrunk.assign(self.masks.size(), True)
        self.is_stale.assign(self.cells.size(), False)
        for cell in range(self.cells.size()):
            self.note_root_change(cell)

    def note_root_change(self, cell: i32) -> cython.void:
        if not self.is_stale[cell]:
            self.is_stale[cell] = True
            self.stale.push_back(cell)

    def catch_up(self, d: Domains) -> i64:
        """Returns the steps that it took."""
        steps: i64 = 0
        for cell in self.stale:
            self.is_stale[cell] = False
            _read_domain(self, d, cython.address(self.cells[cell]))
        self.stale.clear()
        if d.level() > 0:
            for position in range(self.head, d.changes.size()):
                change = cython.address(d.changes[position])
                steps += _read_loss(self, d, Range(change.var, change.lo, change.hi))
            d.save(cython.address(self.head))
            self.head = d.changes.size()
        return steps

    def take_shrunk(self) -> Slot:
        slot = self.shrunk.back()
        self.shrunk.pop_back()
        self.is_shrunk[self.groups[slot.group].first_slot + slot.rank] = False
        return slot


@cython.cfunc
def _read_domain(places: Places, d: Domains, cell: cython.pointer[Cell]) -> cython.void:
    for seat in cell.seats:
        values = cython.address(places.groups[seat.group].values)
        for rank in range(values.size()):
            if not d.has(cell.view, places.groups[seat.group].values[rank]):
                _vacate(places, d, seat, rank)


@cython.cfunc
@cython.inline
def _read_loss(places: Places, d: Domains, lost: Range) -> i64:
    steps: i64 = 1
    if lost.var >> 1 >= places.first_cell.size():
        return steps
    number = places.first_cell[lost.var >> 1]
    while number != NONE:
        cell = cython.address(places.cells[number])
        seen = seen_by(cell.view, lost)
        for seat in cell.seats:
            group = cython.address(places.groups[seat.group])
            rank = rank_among(cython.address(group.values), seen.lo)
            while rank < group.values.size() and group.values[rank] <= seen.hi:
                _vacate(places, d, seat, rank)
                rank += 1
                steps += 1
        number = cell.next
    return steps


@cython.cfunc
@cython.inline
def _vacate(places: Places, d: Domains, seat: Seat, rank: i32) -> cython.void:
    index = places.groups[seat.group].first_slot + rank
    if places.masks[index] & position_bit(seat.position):
        d.save(cython.address(places.masks[index]))
        places.masks[index] ^= position_bit(seat.position)
        if not places.is_shrunk[index]:
            places.is_shrunk[index] = True
            places.shrunk.push_back(Slot(seat.group, rank))
