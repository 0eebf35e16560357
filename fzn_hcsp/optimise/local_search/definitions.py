"""Chooses the variables that local search moves, so that the others follow with no cycle.

A variable is *known* once it is chosen or defined. A constraint with one unknown variable left
defines it, if it can. Where none can, the next variable in the order of preference is chosen.
"""

import cython
from cython.cimports.fzn_hcsp.model.types import constant, is_variable, payload, variable
from cython.cimports.fzn_hcsp.native import check_signals, i8, i32, vector
from cython.cimports.fzn_hcsp.optimise.local_search.measures import result_of
from cython.cimports.fzn_hcsp.optimise.local_search.network import Network
from cython.cimports.fzn_hcsp.optimise.local_search.types import Measure, Occurrence

LAST_RANK = cython.declare(i32, 1 << 30)  # of the constraints that define nothing


def choose_definitions(network: Network) -> cython.int:
    model, definer = network.model, Definer(network)
    for number in range(model.variables.size()):
        if model.variables[number].lo == model.variables[number].hi:
            definer.choose(number)
    searched = [x >> 1 for phase in model.plan.phases for x in phase.operands if x & 1]
    for number in searched:
        if variable(number) != model.objective:
            definer.choose(number)
    for may_be_result in range(2):
        for number in range(model.variables.size()):
            if definer.is_result[number] == may_be_result:
                definer.choose(number)
    return 0


@cython.final
@cython.cclass
class Definer:
    network: Network
    is_known: vector[i8]
    is_result: vector[i8]  # of some function or test, or the objective
    unknowns: vector[i32]  # by constraint
    news: vector[i32]  # variables that are known, though their constraints have not heard
    rank: i32

    def __init__(self, network: Network) -> None:
        self.network, model = network, network.model
        self.is_known.resize(model.variables.size())
        self.is_result.resize(model.variables.size())
        for index in range(model.constraints.size()):
            c = cython.address(model.constraints[index])
            is_function: bool = network.gauges[index].measure == Measure.FUNCTION
            result = result_of(model, c) if is_function else c.control
            if is_variable(result):
                self.is_result[payload(result)] = True
            self.unknowns.push_back(network.scopes[index].size())
            network.gauges[index].rank = LAST_RANK
        if is_variable(model.objective):
            self.is_result[payload(model.objective)] = True

    @cython.cfunc
    @cython.exceptval(-1)
    def choose(self, number: i32) -> cython.int:
        if not self.is_known[number]:
            self._learn(number)
        while not self.news.empty():
            check_signals()
            known = self.news.back()
            self.news.pop_back()
            for occurrence in self.network.occurrences[known]:
                self.unknowns[occurrence.other] -= 1
                if self.unknowns[occurrence.other] == 1:
                    self._define_by(occurrence.other)
        return 0

    @cython.cfunc
    def _learn(self, number: i32) -> cython.void:
        self.is_known[number] = True
        self.news.push_back(number)

    @cython.cfunc
    def _define_by(self, index: i32) -> cython.void:
        network, gauge = self.network, cython.address(self.network.gauges[index])
        for occurrence in network.scopes[index]:
            if not self.is_known[occurrence.other] and self._can_define(index, occurrence):
                self.rank += 1
                gauge.subject, gauge.subject_coefficient = occurrence.other, occurrence.coefficient
                gauge.rank, network.definitions[occurrence.other] = self.rank, index
                self._learn(occurrence.other)

    @cython.cfunc
    def _can_define(self, index: i32, occurrence: Occurrence) -> bool:
        """An equation does not define a variable of few values by the many of its other terms."""
        model, gauge = self.network.model, cython.address(self.network.gauges[index])
        c = cython.address(model.constraints[index])
        if c.control != constant(1):
            return c.control == variable(occurrence.other)
        if gauge.measure == Measure.FUNCTION:
            return result_of(model, c) == variable(occurrence.other)
        is_equation: bool = gauge.measure == Measure.SUM_WITHIN and gauge.lo == gauge.hi == 0
        if not is_equation or abs(occurrence.coefficient) != 1:
            return False
        width = model.variables[occurrence.other].hi - model.variables[occurrence.other].lo
        for term in self.network.scopes[index]:
            other = model.variables[term.other]
            is_sibling: bool = term.other != occurrence.other and other.hi - other.lo >= width
            if is_sibling and self.network.scopes[index].size() > 3:
                return False
        return True
