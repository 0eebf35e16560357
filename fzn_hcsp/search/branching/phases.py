"""Branching as a search annotation says. The variable is chosen anew at every decision."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import NONE, Literal, Range, Var, View, no_literal
from cython.cimports.fzn_hcsp.model.types import is_variable, payload
from cython.cimports.fzn_hcsp.native import f64, i32, i64, u64, vector
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.search.branching.brancher import Brancher
from cython.cimports.fzn_hcsp.search.branching.values import choose_value
from cython.cimports.fzn_hcsp.search.types import Branch, PriorityGroup, Selection, Stage

from fzn_hcsp.model.plan import VALUE_CHOICES, VARIABLE_SELECTIONS, Phase, Priority

ADAPTIVE = {"occurrence", "most_constrained", "dom_w_deg", "impact"}


@cython.cclass
class Phases(Brancher):
    domains: Domains
    items: vector[View]  # of all the phases, in order
    stage_of: vector[i32]  # by item
    stages: vector[Stage]
    branches: vector[Branch]
    groups: vector[PriorityGroup]  # one inside another comes after it
    first_free: i64  # trailed: the items before it are fixed
    random: u64
    # Kept only if a selection needs them:
    degrees: vector[i32]  # by item: its occurrences in the model's constraints
    failures: vector[f64]  # by engine variable: the conflicts that it took part in
    impacts: vector[f64]  # by engine variable: a running mean of the changes its decisions caused
    tried: Var  # the last decision, until its impact is known; else NONE
    tried_at: i32

    def __init__(
        self, variables: Variables, phases: list[Phase], priorities: list[Priority], seed: u64
    ) -> None:
        first_selectors = len(phases)
        phases = phases + [Phase(p.operands, p.selection, "indomain_min") for p in priorities]
        self.domains = variables.engine.domains
        self.random = seed
        self.tried = NONE
        for phase in phases:
            for operand in phase.operands:
                self.items.push_back(variables.view(operand))
                self.stage_of.push_back(self.stages.size())
            selection = VARIABLE_SELECTIONS.index(phase.selection)
            choice = VALUE_CHOICES.index(phase.choice)
            self.stages.push_back(Stage(self.items.size(), selection, choice))
        for number, priority in enumerate(priorities):
            _add_group(self, priority, first_selectors + number)
        if ADAPTIVE & {phase.selection for phase in phases}:
            _count_degrees(self, variables, phases)
            self.failures.resize(self.domains.upper.size() >> 1)
            self.impacts.resize(self.domains.upper.size() >> 1)

    def choose(self) -> Literal:
        """No literal, once every item is fixed."""
        d = self.domains
        _note_impact(self, d.changes.size() - self.tried_at)
        first = self.first_free
        while first < self.items.size() and d.is_fixed(self.items[first]):
            first += 1
        if first != self.first_free:
            d.save(cython.address(self.first_free))
            self.first_free = first
        if first == self.items.size():
            return no_literal()
        if not self.groups.empty():
            first = _follow_priorities(self, first)
        stage = self.stages[self.stage_of[first]]
        x = self.items[_select(self, stage, first)]
        if stage.selection == Selection.IMPACT:
            self.tried, self.tried_at = x.var, d.changes.size()
        return choose_value(d, x, stage.choice, cython.address(self.random))

    def note_failure(self, involved: cython.pointer[vector[Range]]) -> cython.void:
        if self.failures.empty():
            return
        _note_impact(self, self.domains.upper.size())  # as if it had fixed everything
        for index in range(involved.size()):
            number = involved.data()[index].var >> 1
            if number < self.failures.size():
                self.failures[number] += 1


@cython.cfunc
def _first_item(phases: Phases, stage: i32) -> i32:
    return phases.stages[stage - 1].end if stage > 0 else 0


@cython.cfunc
def _add_group(phases: Phases, priority: Priority, selectors: i32) -> None:
    first = phases.branches.size()
    for index in range(len(priority.operands)):
        start, end = priority.starts[index], priority.starts[index + 1]
        selector = _first_item(phases, selectors) + index
        phases.branches.push_back(
            Branch(_first_item(phases, start), _first_item(phases, end), selector)
        )
    if phases.branches.size() > first:
        selection = phases.stages[selectors].selection
        phases.groups.push_back(PriorityGroup(first, phases.branches.size(), selection, NONE))


@cython.cfunc
def _follow_priorities(phases: Phases, item: i32) -> i32:
    """From the first free item to that of the search whose turn it is, level by level."""
    for index in range(phases.groups.size()):
        group = cython.address(phases.groups[index])
        if phases.branches[group.first].first <= item < phases.branches[group.end - 1].end:
            if group.current == NONE or _first_free(phases, group.current) == NONE:
                phases.domains.save(cython.address(group.current))
                group.current = _select_branch(phases, phases.groups[index])
            item = _first_free(phases, group.current)
    return item


@cython.cfunc
def _first_free(phases: Phases, branch: i32) -> i32:
    for item in range(phases.branches[branch].first, phases.branches[branch].end):
        if not phases.domains.is_fixed(phases.items[item]):
            return item
    return NONE


@cython.cfunc
def _select_branch(phases: Phases, group: PriorityGroup) -> i32:
    best: i32 = NONE
    best_rank: i64 = 0
    for branch in range(group.first, group.end):
        rank = _rank(phases, phases.branches[branch].selector, group.selection)
        if (best == NONE or rank < best_rank) and _first_free(phases, branch) != NONE:
            best, best_rank = branch, rank
    return best


@cython.cfunc
def _count_degrees(phases: Phases, variables: Variables, plan: list[Phase]) -> None:
    model = variables.model
    occurrences = cython.declare(vector[i32])
    occurrences.resize(model.variables.size())
    for array in model.arguments:
        for index in range(array.size):
            if is_variable(model.item(array, index)):
                occurrences[payload(model.item(array, index))] += 1
    for index in range(model.constraints.size()):
        if is_variable(model.constraints[index].control):
            occurrences[payload(model.constraints[index].control)] += 1
    for phase in plan:
        for operand in phase.operands:
            phases.degrees.push_back(occurrences[payload(operand)] if is_variable(operand) else 0)


@cython.cfunc
def _note_impact(phases: Phases, changes: i32) -> cython.void:
    if phases.tried != NONE:
        phases.impacts[phases.tried >> 1] += (changes - phases.impacts[phases.tried >> 1]) / 4
        phases.tried = NONE


@cython.cfunc
def _select(phases: Phases, stage: Stage, best: i32) -> i32:
    """The first free item of the lowest rank, from the free item `best` on."""
    if stage.selection == Selection.INPUT_ORDER:
        return best
    best_rank = _rank(phases, best, stage.selection)
    for index in range(best + 1, stage.end):
        if phases.domains.is_fixed(phases.items[index]):
            continue
        rank = _rank(phases, index, stage.selection)
        if stage.selection == Selection.MOST_CONSTRAINED and rank == best_rank:
            best = index if phases.degrees[index] > phases.degrees[best] else best
        elif rank < best_rank:
            best, best_rank = index, rank
    return best


@cython.cfunc
@cython.inline
def _rank(phases: Phases, index: i32, selection: i32) -> i64:
    d, x = phases.domains, phases.items[index]
    if selection == Selection.INPUT_ORDER:
        return 0
    if selection in (Selection.FIRST_FAIL, Selection.MOST_CONSTRAINED):
        return d.size(x)
    if selection == Selection.ANTI_FIRST_FAIL:
        return -d.size(x)
    if selection == Selection.SMALLEST:
        return d.lb(x)
    if selection == Selection.LARGEST:
        return -d.ub(x)
    if selection == Selection.OCCURRENCE:
        return -phases.degrees[index]
    if selection == Selection.MAX_REGRET:
        return d.lb(x) - d.next_value(x, d.lb(x) + 1)
    if selection == Selection.IMPACT:
        return -cython.cast(i64, phases.impacts[x.var >> 1] * 1e6)
    weight = phases.degrees[index] + phases.failures[x.var >> 1]
    return -cython.cast(i64, weight / d.size(x) * 1e8)
