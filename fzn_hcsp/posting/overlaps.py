"""Finds the alldifferents that are permutations, and where the others cross them."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, View
from cython.cimports.fzn_hcsp.native import INFINITY, check_signals, i32, i64, sort, u64, vector
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_places import Places
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_rules import post_overlap_rules
from cython.cimports.fzn_hcsp.propagators.alldifferent.overlap_types import (
    Crossing,
    Seat,
    position_bit,
    rank_among,
)

MAX_PERMUTATION = cython.declare(i32, 64)  # free items, whose positions make one word
MAX_CROSSINGS = cython.declare(i64, 1000000)  # counted once for each cell that they share


def post_overlaps(engine: Engine, groups: vector[vector[View]], mode: str) -> cython.int:
    if mode == "off" or groups.size() < 2 or engine.domains.failed:
        return 0
    survey = Survey(engine.domains)
    for number in range(groups.size()):
        check_signals()
        survey.add_group(groups[number])
    for number in range(groups.size()):
        check_signals()
        survey.cross(number)
    if survey.crossing_count == 0:
        return 0
    return post_overlap_rules(engine, survey.places, mode == "auto")


@cython.final
@cython.cclass
class Survey:
    d: Domains
    places: Places
    cell_numbers: dict[object, int]  # by view
    groups_with: vector[vector[i32]]  # by cell
    shared: vector[u64]  # by group: scratch, and zero between uses
    crossing_count: i64

    def __init__(self, d: Domains) -> None:
        self.d, self.places, self.cell_numbers = d, Places(), {}
        self.places.first_cell.assign(d.upper.size() >> 1, NONE)

    @cython.cfunc
    @cython.exceptval(-1)
    def add_group(self, items: vector[View]) -> cython.int:
        """Fixed items are left to value elimination: equal constants are no overlap of use."""
        number = self.places.groups.size()
        self.places.groups.resize(number + 1)
        self.shared.push_back(0)
        taken = cython.declare(vector[i64])
        for x in items:
            if self.d.is_fixed(x):
                taken.push_back(self.d.lb(x))
                continue
            cell = self._cell(x)
            if self.groups_with[cell].empty() or self.groups_with[cell].back() != number:
                self.groups_with[cell].push_back(number)
                self.places.groups[number].cells.push_back(cell)
        sort(taken.begin(), taken.end())
        if not self._gather_values(number, _distinct(taken)):
            self.places.groups[number].values.clear()
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _cell(self, x: View) -> i32:
        key: object = (x.var, x.offset)
        if key not in self.cell_numbers:
            number = self.places.cells.size()
            self.cell_numbers[key] = number
            self.groups_with.resize(number + 1)
            self.places.cells.resize(number + 1)
            self.places.cells[number].view = x
            self.places.cells[number].next = self.places.first_cell[x.var >> 1]
            self.places.first_cell[x.var >> 1] = number
        return self.cell_numbers[key]

    @cython.cfunc
    def _gather_values(self, number: i32, taken: vector[i64]) -> bool:
        """Returns whether the group is a permutation, and stops as soon as it cannot be."""
        group = cython.address(self.places.groups[number])
        if group.cells.size() > MAX_PERMUTATION:
            return False
        values = cython.address(group.values)
        for cell in group.cells:
            x = self.places.cells[cell].view
            value = self.d.lb(x)
            while value != INFINITY:
                if not _is_among(cython.address(taken), value) and not _is_among(values, value):
                    if values.size() == group.cells.size():
                        return False
                    values.insert(values.begin() + rank_among(values, value), value)
                value = self.d.next_value(x, value + 1)
        return values.size() == group.cells.size()

    @cython.cfunc
    def cross(self, number: i32) -> cython.void:
        """A permutation that crosses nothing, or is over the cap, remains as a cover only."""
        group = cython.address(self.places.groups[number])
        count: i64 = 0
        for cell in group.cells:
            count += self.groups_with[cell].size() - 1
        if group.values.empty() or count == 0 or self.crossing_count + count > MAX_CROSSINGS:
            group.values.clear()
            return
        self.crossing_count += count
        for position in range(group.cells.size()):
            self.places.cells[group.cells[position]].seats.push_back(Seat(number, position))
            for other in self.groups_with[group.cells[position]]:
                self.shared[other] |= position_bit(position)
        self._list_crossings(number)

    @cython.cfunc
    def _list_crossings(self, number: i32) -> cython.void:
        """Moves them from `shared` to the groups on both sides."""
        group = cython.address(self.places.groups[number])
        group.crossings.resize(group.cells.size())
        for position in range(group.cells.size()):
            for other in self.groups_with[group.cells[position]]:
                if other != number:
                    group.crossings[position].push_back(Crossing(other, self.shared[other]))
        for cell in group.cells:
            for other in self.groups_with[cell]:
                if other != number and self.shared[other]:
                    crossing = Crossing(number, self.shared[other])
                    self.places.groups[other].permutations.push_back(crossing)
                self.shared[other] = 0


@cython.cfunc
def _distinct(ascending: vector[i64]) -> vector[i64]:
    values = cython.declare(vector[i64])
    for value in ascending:
        if values.empty() or values.back() != value:
            values.push_back(value)
    return values


@cython.cfunc
def _is_among(values: cython.pointer[vector[i64]], value: i64) -> bool:
    return rank_among(values, value + 1) > rank_among(values, value)
