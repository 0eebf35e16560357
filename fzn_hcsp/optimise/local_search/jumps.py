"""Weighted local search, after Luteberget and Sartor's Feasibility Jump.

A step draws a violated constraint, and makes the best jump that it finds for some variables behind
it. Where none helps, that constraint's weight rises. A jump to a value that another item of an
alldifferent holds is also tried as a swap, which keeps that constraint as it was.
"""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.ranges import in_domain
from cython.cimports.fzn_hcsp.native import (
    check_signals,
    f64,
    i32,
    i64,
    leading_zeros,
    random_below,
    u64,
)
from cython.cimports.fzn_hcsp.optimise.local_search.definitions import choose_definitions
from cython.cimports.fzn_hcsp.optimise.local_search.network import Network
from cython.cimports.fzn_hcsp.optimise.local_search.types import Gauge, Measure, Occurrence

VARIABLES_PER_STEP = cython.declare(i32, 3)
VALUES_PER_VARIABLE = cython.declare(i64, 16)
# The budget counts the network's visits, of which a step of propagation is worth about 16.
VISITS_PER_STEP = cython.declare(i64, 1)  # of the engine's: so it gets a sixteenth of the time
RECORD_REWARD = cython.declare(i64, 200_000)  # for each violation fewer than ever before
CAP = cython.declare(i64, 4_000_000)
MAX_VISITS = cython.declare(i64, 400_000)  # in one turn
NO_RISE = cython.declare(f64, 1e-9)


@cython.final
@cython.cclass
class LocalSearch:
    network: Network
    random: u64
    budget: Budget
    steps_seen: i64
    fewest: i32  # violated constraints, so far
    moves: i64
    # The best jump of this step:
    least_rise: f64
    mover: i32
    value: i64
    partner: i32  # takes the mover's value, or NONE

    def __init__(self, model: FlatModel, seed: u64) -> None:
        """All the model's domains are finite."""
        self.network, self.random = Network(model), seed
        if self.network.is_whole:
            choose_definitions(self.network)
            self._scatter()
        self.budget, self.fewest = Budget(0, CAP), self.network.violated.size()

    def is_possible(self) -> bool:
        """Whether it can measure every constraint."""
        return self.network.is_whole

    def count_moves(self) -> int:
        return self.moves

    def take_turn(self, steps: i64) -> Solution | None:
        """After so many steps of propagation in all."""
        network, budget = self.network, cython.address(self.budget)
        earn(budget, VISITS_PER_STEP * (steps - self.steps_seen))
        self.steps_seen, end = steps, network.work + MAX_VISITS
        while not network.violated.empty() and is_solvent(budget) and network.work < end:
            check_signals()
            before = network.work
            self._step(network.violated[self._below(network.violated.size())])
            spend(budget, network.work - before)
            earn(budget, RECORD_REWARD * max(self.fewest - network.violated.size(), 0))
            self.fewest = min(self.fewest, network.violated.size())
        return network.current if network.violated.empty() else None

    @cython.cfunc
    @cython.inline
    def _below(self, limit: i64) -> i64:
        return random_below(cython.address(self.random), limit)

    @cython.cfunc
    @cython.exceptval(-1)
    def _scatter(self) -> cython.int:
        """Random values for the variables that it moves. Then every constraint is read."""
        network = self.network
        for number in range(network.definitions.size()):
            check_signals()
            domain, value = network.model.variables[number], network.current.values[number]
            if network.definitions[number] == NONE:
                drawn = domain.lo + self._below(domain.hi - domain.lo + 1)
                value = drawn if in_domain(network.model, domain, drawn) else value
            network.assign(number, value)
        for index in range(network.gauges.size()):
            network.enqueue(index)
        network.settle()
        network.commit()
        return 0

    @cython.cfunc
    def _step(self, index: i32) -> cython.void:
        network = self.network
        network.work += 1
        self.least_rise, self.mover = NO_RISE, NONE
        for _ in range(VARIABLES_PER_STEP):
            number = self._variable_behind(index)
            if number != NONE:
                self._try_values(number)
        if self.least_rise > -NO_RISE:
            network.gauges[index].weight += 1
        if self.mover != NONE:
            self._move(self.mover, self.value, self.partner)
            network.commit()
            self.moves += 1

    @cython.cfunc
    def _variable_behind(self, index: i32) -> i32:
        """One that can be moved, reached from the constraint by way of definitions; or NONE."""
        network = self.network
        while True:
            number = self._promising_variable(index)
            if number == NONE or network.definitions[number] == NONE:
                return number
            index = network.definitions[number]

    @cython.cfunc
    def _promising_variable(self, index: i32) -> i32:
        network, gauge = self.network, cython.address(self.network.gauges[index])
        scope = cython.address(network.scopes[index])
        start = self._below(max(scope.size(), 1))
        fallback: i32 = NONE
        for offset in range(scope.size()):
            network.work += 1
            occurrence = scope.data()[(start + offset) % scope.size()]
            domain = network.model.variables[occurrence.other]
            if occurrence.other != gauge.subject and domain.lo < domain.hi:
                if self._can_help(gauge, occurrence):
                    return occurrence.other
                fallback = occurrence.other
        return fallback

    @cython.cfunc
    def _can_help(self, gauge: cython.pointer[Gauge], occurrence: Occurrence) -> bool:
        network = self.network
        value = network.current.values[occurrence.other]
        if gauge.measure == Measure.REPEATS and occurrence.coefficient != 0:
            return network.tallies[gauge.lo + value].count > 1
        if gauge.measure != Measure.SUM_WITHIN or gauge.lo <= gauge.total <= gauge.hi:
            return True
        domain = network.model.variables[occurrence.other]
        must_rise: bool = (gauge.total < gauge.lo) == (occurrence.coefficient > 0)
        return occurrence.coefficient == 0 or value != (domain.hi if must_rise else domain.lo)

    @cython.cfunc
    def _try_values(self, number: i32) -> cython.void:
        """All of a few; of many, some near the present one, on every scale, and some anywhere."""
        domain, old = self.network.model.variables[number], self.network.current.values[number]
        size = domain.hi - domain.lo + 1
        start = self._below(size)
        for attempt in range(min(size, VALUES_PER_VARIABLE)):
            value = domain.lo + (start + attempt) % size
            if size > VALUES_PER_VARIABLE:
                reach = size >> self._below(64 - leading_zeros(size)) if attempt & 1 else size
                value = old + self._below(2 * reach + 1) - reach
                value = domain.lo + (value - domain.lo + size) % size
            if value != old and in_domain(self.network.model, domain, value):
                self._try(number, value, NONE)
                partner = self._holder(number, value)
                if partner != NONE:
                    self._try(number, value, partner)

    @cython.cfunc
    def _holder(self, number: i32, value: i64) -> i32:
        """A variable that shares an alldifferent with it, has the value, and could take its own."""
        network = self.network
        for occurrence in network.occurrences[number]:
            gauge = cython.address(network.gauges[occurrence.other])
            if gauge.measure == Measure.REPEATS and occurrence.coefficient != 0:
                tally, own = network.tallies[gauge.lo + value], network.current.values[number]
                if tally.count != 1 or tally.holders == NONE:
                    return NONE
                is_free: bool = network.definitions[tally.holders] == NONE
                fits: bool = in_domain(network.model, network.model.variables[tally.holders], own)
                return tally.holders if is_free and fits else NONE
        return NONE

    @cython.cfunc
    def _try(self, number: i32, value: i64, partner: i32) -> cython.void:
        rise = self._move(number, value, partner)
        self.network.undo()
        if rise < self.least_rise:
            self.least_rise, self.mover, self.value, self.partner = rise, number, value, partner

    @cython.cfunc
    def _move(self, number: i32, value: i64, partner: i32) -> f64:
        if partner != NONE:
            self.network.assign(partner, self.network.current.values[number])
        self.network.assign(number, value)
        return self.network.settle()
