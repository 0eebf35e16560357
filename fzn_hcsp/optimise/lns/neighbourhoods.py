"""Chooses the variables that a neighbourhood sets free. Variables go by number here."""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE, Var
from cython.cimports.fzn_hcsp.model.types import Operand, is_variable
from cython.cimports.fzn_hcsp.native import (
    check_signals,
    i8,
    i32,
    i64,
    random_below,
    sort_by,
    u64,
    vector,
)
from cython.cimports.fzn_hcsp.search.search import Search
from cython.cimports.fzn_hcsp.search.types import Pick, Ranked

MAX_RUNS = cython.declare(i64, 3)
STEPS_PER_PICK = cython.declare(i64, 100)  # of a walk, before the rest is picked at random
SMALL_SCOPE = cython.declare(i64, 20)  # a walk crosses a larger constraint ever less often
MAX_SCOPE = cython.declare(i32, 2000)  # and one beyond this never


@cython.cclass
class Graph:
    """Which free variables share a constraint."""

    scopes: vector[vector[i32]]
    uses: vector[vector[i32]]  # by variable: its scopes

    def __init__(self, search: Search) -> None:
        model = search.model
        self.uses.resize(search.model_end >> 1)
        for index in range(model.constraints.size()):
            check_signals()
            c = cython.address(model.constraints[index])
            self.scopes.resize(self.scopes.size() + 1)
            _join(self, search, c.control)
            for position in range(model.arity(c)):
                array = model.array(c, position)
                for place in range(array.size if array.size <= MAX_SCOPE else 0):
                    _join(self, search, model.item(array, place))
            if self.scopes.back().size() < 2:
                self.scopes.pop_back()
                continue
            for number in self.scopes.back():
                self.uses[number].push_back(self.scopes.size() - 1)


@cython.cfunc
def _join(graph: Graph, search: Search, operand: Operand) -> cython.void:
    if is_variable(operand):
        var = search.variables.literal(operand).var
        scope = cython.address(graph.scopes.back())
        if search.engine.domains.width(var) > 0 and (scope.empty() or scope.back() != var >> 1):
            scope.push_back(var >> 1)


@cython.cclass
class Picker:
    subjects: vector[Var]  # the variables that a neighbourhood may hold, in the model's order
    is_free: vector[i8]  # by variable, after `pick`
    freed: vector[i32]
    is_subject: vector[i8]
    ranking: vector[Ranked]  # scratch
    graph: Graph
    random: u64

    def __init__(self, search: Search, graph: Graph, subjects: list[int]) -> None:
        self.graph, self.random = graph, search.random
        self.is_free.resize(search.model_end >> 1)
        self.is_subject.resize(search.model_end >> 1)
        var: Var
        for var in subjects:
            if search.engine.domains.width(var) > 0 and not self.is_subject[var >> 1]:
                self.is_subject[var >> 1] = True
                self.subjects.push_back(var & ~1)

    def pick(
        self, how: i32, count: i32, values: cython.pointer[vector[i64]], seed: Var
    ) -> cython.void:
        """Frees about `count` subjects, given a solution. A walk starts at `seed`, unless NONE."""
        for number in self.freed:
            self.is_free[number] = False
        self.freed.clear()
        if how >= Pick.CONNECTED:
            seed = self.subjects[_below(self, self.subjects.size())] if seed == NONE else seed
            _walk(self, count, seed >> 1)
        elif how == Pick.EQUAL_IN_VALUE:
            _rank(self, how, values)
            _free_run(self, 0, count)
        elif how != Pick.SCATTERED:
            _rank(self, how, values)
            runs = 1 + _below(self, MAX_RUNS)
            for _ in range(runs):
                _free_run(self, _below(self, self.subjects.size()), count // runs)
        while self.freed.size() < count:
            _free(self, self.subjects[_below(self, self.subjects.size())] >> 1)


@cython.cfunc
@cython.inline
def _below(picker: Picker, limit: i64) -> i64:
    return random_below(cython.address(picker.random), limit)


@cython.cfunc
def _free(picker: Picker, number: i32) -> cython.void:
    if picker.is_subject[number] and not picker.is_free[number]:
        picker.is_free[number] = True
        picker.freed.push_back(number)


@cython.cfunc
@cython.inline
def _precedes(a: Ranked, b: Ranked) -> bool:
    return a.key < b.key or (a.key == b.key and a.number < b.number)


@cython.cfunc
def _rank(picker: Picker, how: i32, values: cython.pointer[vector[i64]]) -> cython.void:
    salt: u64 = _below(picker, 1 << 62)
    picker.ranking.clear()
    for var in picker.subjects:
        key = values.data()[var >> 1]
        if how == Pick.EQUAL_IN_VALUE:
            state: u64 = salt + key
            key = random_below(cython.address(state), 1 << 62)
        picker.ranking.push_back(Ranked(key, var >> 1))
    if how != Pick.ADJACENT:
        sort_by(picker.ranking.begin(), picker.ranking.end(), _precedes)


@cython.cfunc
def _free_run(picker: Picker, first: i32, count: i32) -> cython.void:
    for place in range(first, first + count):
        _free(picker, picker.ranking[place % picker.ranking.size()].number)


@cython.cfunc
def _walk(picker: Picker, count: i32, number: i32) -> cython.void:
    """Grows a connected set from a variable, by short random walks from within it."""
    graph = picker.graph
    for _ in range(STEPS_PER_PICK * count):
        if picker.is_subject[number]:
            _free(picker, number)
            if picker.freed.size() >= count:
                return
            number = picker.freed[_below(picker, picker.freed.size())]
        if graph.uses[number].empty():
            return
        scope = graph.uses[number][_below(picker, graph.uses[number].size())]
        if _below(picker, graph.scopes[scope].size()) < SMALL_SCOPE:
            number = graph.scopes[scope][_below(picker, graph.scopes[scope].size())]
