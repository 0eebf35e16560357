"""A value for every variable, and what each constraint makes of them, kept up to date by moves.

A variable that a constraint defines follows the others, as far as its bounds allow. A move is one
or more calls of `assign`, then `settle`, and then `commit` or `undo`.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.ranges import in_domain
from cython.cimports.fzn_hcsp.model.types import Mode, Relation, is_variable, payload
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    check_signals,
    f64,
    i32,
    i64,
    pop_heap,
    push_heap,
    vector,
)
from cython.cimports.fzn_hcsp.optimise.local_search.measures import (
    distance,
    function_value,
    gauge_of,
)
from cython.cimports.fzn_hcsp.optimise.local_search.types import (
    Gauge,
    Measure,
    Occurrence,
    Reading,
    Setting,
    ValueTally,
    sqrt,
)

MAX_TALLIES = cython.declare(i64, 1 << 22)


@cython.cclass
class Network:
    model: FlatModel
    current: Solution
    is_whole: bool  # every constraint is measured; otherwise it is of no use
    gauges: vector[Gauge]  # by constraint
    scopes: vector[vector[Occurrence]]  # by constraint
    occurrences: vector[vector[Occurrence]]  # by variable
    definitions: vector[i32]  # by variable: a constraint, or NONE
    tallies: vector[ValueTally]
    violated: vector[i32]
    work: i64
    # The move under way:
    undone: vector[Setting]  # the old values
    pending: vector[i64]  # a heap of constraints, the lowest rank first
    readings: vector[Reading]

    def __init__(self, model: FlatModel) -> None:
        """Every variable is at its lower bound, none is defined, and nothing is yet violated."""
        self.model, self.current, self.is_whole = model, Solution(), True
        for record in model.variables:
            self.current.values.push_back(record.lo)
            self.is_whole &= record.lo <= record.hi
        self.occurrences.resize(model.variables.size())
        self.definitions.assign(model.variables.size(), NONE)
        self.scopes.resize(model.constraints.size())
        for index in range(model.constraints.size()):
            check_signals()
            self.is_whole = self.is_whole and _add_gauge(self, index)

    def assign(self, number: i32, value: i64) -> cython.void:
        self.undone.push_back(Setting(self.current.values[number], number))
        _shift(self, number, value)
        for occurrence in self.occurrences[number]:
            self.enqueue(occurrence.other)

    def enqueue(self, index: i32) -> cython.void:
        """Has `settle` read the constraint."""
        gauge = cython.address(self.gauges[index])
        if not gauge.is_pending:
            gauge.is_pending = True
            self.pending.push_back(-(cython.cast(i64, gauge.rank) << 32 | index))
            push_heap(self.pending.begin(), self.pending.end())

    def settle(self) -> f64:
        """Returns how much the weighted violation rises."""
        rise: f64 = 0
        while not self.pending.empty():
            pop_heap(self.pending.begin(), self.pending.end())
            index = cython.cast(i32, -self.pending.back() & 0x7FFFFFFF)
            self.pending.pop_back()
            gauge = cython.address(self.gauges[index])
            violation = _read(self, index)
            gauge.is_pending = False
            if violation != gauge.violation:
                rise += gauge.weight * (violation - gauge.violation)
                self.readings.push_back(Reading(violation, index))
        return rise

    def commit(self) -> cython.void:
        for reading in self.readings:
            gauge = cython.address(self.gauges[reading.constraint])
            gauge.violation = reading.violation
            if gauge.slot == NONE:
                gauge.slot = self.violated.size()
                self.violated.push_back(reading.constraint)
            elif reading.violation == 0:
                self.gauges[self.violated.back()].slot = gauge.slot
                self.violated[gauge.slot] = self.violated.back()
                self.violated.pop_back()
                gauge.slot = NONE
        self.readings.clear()
        self.undone.clear()

    def undo(self) -> cython.void:
        for index in range(self.undone.size() - 1, -1, -1):
            _shift(self, self.undone[index].number, self.undone[index].value)
        self.readings.clear()
        self.undone.clear()


@cython.cfunc
def _add_gauge(network: Network, index: i32) -> bool:
    model, scope = network.model, cython.address(network.scopes[index])
    c = cython.address(model.constraints[index])
    gauge = gauge_of(model, c, scope)
    if gauge.measure == Measure.UNMEASURED:
        return False
    if is_variable(c.control):
        scope.push_back(Occurrence(0, payload(c.control)))
    for occurrence in network.scopes[index]:
        network.occurrences[occurrence.other].push_back(Occurrence(occurrence.coefficient, index))
        if gauge.measure != Measure.REPEATS:
            gauge.total += occurrence.coefficient * network.current.values[occurrence.other]
    network.gauges.push_back(gauge)
    network.work += 4 + scope.size()
    return gauge.measure != Measure.REPEATS or _add_tallies(network, index)


@cython.cfunc
def _add_tallies(network: Network, index: i32) -> bool:
    model, gauge = network.model, cython.address(network.gauges[index])
    items = model.array(cython.address(model.constraints[index]), 0)
    lowest: i64 = INFINITY >> 1
    highest: i64 = -lowest
    for place in range(items.size):
        operand = model.item(items, place)
        value = network.current.value(operand)
        lowest = min(lowest, value)
        highest = max(
            highest, model.variables[payload(operand)].hi if is_variable(operand) else value
        )
    gauge.lo = network.tallies.size() - lowest
    if gauge.lo + highest >= MAX_TALLIES:
        return False
    network.tallies.resize(max(gauge.lo + highest + 1, network.tallies.size()))
    for place in range(items.size):
        operand = model.item(items, place)
        holder = payload(operand) if is_variable(operand) else NONE
        _count(network, gauge, network.current.value(operand), holder, 1)
    return True


@cython.cfunc
@cython.inline
def _count(
    network: Network, gauge: cython.pointer[Gauge], value: i64, holder: i32, step: i32
) -> cython.void:
    tally = cython.address(network.tallies[gauge.lo + value])
    gauge.total += max(tally.count + step, 1) - max(tally.count, 1)
    tally.count += step
    tally.holders ^= holder


@cython.cfunc
def _shift(network: Network, number: i32, value: i64) -> cython.void:
    old = network.current.values[number]
    network.current.values[number] = value
    network.work += 1 + network.occurrences[number].size()
    for occurrence in network.occurrences[number]:
        gauge = cython.address(network.gauges[occurrence.other])
        if gauge.measure != Measure.REPEATS:
            gauge.total += occurrence.coefficient * (value - old)
        elif occurrence.coefficient != 0:
            _count(network, gauge, old, number, -1)
            _count(network, gauge, value, number, 1)


@cython.cfunc
def _read(network: Network, index: i32) -> f64:
    """Updates the subject, and returns the violation. A root keeps large distances in check."""
    model, gauge = network.model, cython.address(network.gauges[index])
    c = cython.address(model.constraints[index])
    is_scanned: bool = gauge.measure >= Measure.FUNCTION and c.relation != Relation.ELEMENT
    network.work += 2 + (model.array(c, 1).size // 4 if is_scanned else 0)
    is_in_hole: bool = gauge.subject != NONE and not _follow(network, index)
    away = distance(model, c, gauge, network.current)
    if not network.current.value(c.control):
        away = c.mode == Mode.REIFIED and away == 0
    away += is_in_hole
    return away if away < 2 or gauge.measure == Measure.REPEATS else sqrt(away)


@cython.cfunc
def _follow(network: Network, index: i32) -> bool:
    """Gives the subject the value that suits its definition best. False if its domain lacks it."""
    model, gauge = network.model, cython.address(network.gauges[index])
    c, domain = cython.address(model.constraints[index]), model.variables[gauge.subject]
    old = network.current.values[gauge.subject]
    if gauge.subject_coefficient == 0:
        value: i64 = distance(model, c, gauge, network.current) == 0
    elif gauge.measure == Measure.FUNCTION:
        value = function_value(model, c, network.current)
    else:
        value = old - gauge.total * gauge.subject_coefficient
    value = min(max(value, domain.lo), domain.hi)
    if value != old:
        network.assign(gauge.subject, value)
    return in_domain(model, domain, value)
