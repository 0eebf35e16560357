"""Breaks symmetries, after Crawford et al.: no solution may come after its image in one order.

The order starts with the annotation's variables and prefers its values, so that its first solution
stays. Only visible variables take part, since presolve may have dropped values of the others.
"""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    ALWAYS,
    NONE,
    Guard,
    View,
    at_least,
    at_most,
    equals,
    guard_literal,
    opposite,
)
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import variable
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64
from cython.cimports.fzn_hcsp.posting.sums import Sum
from cython.cimports.fzn_hcsp.posting.variables import Variables
from cython.cimports.fzn_hcsp.symmetry.graph import ColouredGraph

from fzn_hcsp.model.plan import DESCENDING_CHOICES
from fzn_hcsp.symmetry.automorphisms import generators_of

MAX_WORK = cython.declare(i64, 150_000_000)  # edges read
MAX_PLACES = cython.declare(i32, 100)  # of the order, that one generator constrains


def break_symmetries(variables: Variables) -> int:
    """At the root. Returns the number of generators. The variables that it makes need deciding."""
    signs = _signs_in_order(variables.model)
    graph = ColouredGraph(variables.model, set(signs))
    if not graph.is_finished():
        return 0
    values = [vertex for (family, _), vertex in sorted(graph.values.items()) if family != NONE]
    generators = generators_of(graph, [*signs, *values], MAX_WORK)
    leader = LexLeader(variables, graph, signs)
    for generator in generators:
        leader.post(generator)
    return len(generators)


@cython.cfunc
def _signs_in_order(model: FlatModel) -> dict[int, int]:
    """By visible variable: 1 if its low values come first, or else -1."""
    signs: dict[int, int] = {}
    for phase in model.plan.phases:
        for operand in phase.operands:
            signs.setdefault(operand, -1 if phase.choice in DESCENDING_CHOICES else 1)
    for output in model.outputs:
        for operand in output.operands:
            signs.setdefault(operand, -1 if output.is_bool else 1)
    return {operand >> 1: sign for operand, sign in signs.items() if operand & 1}


@cython.final
@cython.cclass
class LexLeader:
    """A solution's image gives variable n the value of generator[n], renamed back."""

    variables: Variables
    engine: Engine
    graph: ColouredGraph
    total: Sum
    signs: dict[int, int]
    value_at: dict[int, int]  # by vertex

    def __init__(self, variables: Variables, graph: ColouredGraph, signs: dict[int, int]) -> None:
        self.variables, self.engine, self.graph = variables, variables.engine, graph
        self.total, self.signs = Sum(variables.engine, variables.differences), signs
        self.value_at = {vertex: value for (_, value), vertex in graph.values.items()}

    @cython.cfunc
    def post(self, generator: dict[int, int]) -> None:
        inverse = {image: vertex for vertex, image in generator.items()}
        is_tied: Guard = ALWAYS  # so far
        done: set[int] = set()
        for number, sign in self.signs.items():
            image = generator.get(number, number)
            names = self._renaming(image, inverse)
            is_swapped_back: bool = image in done and generator.get(image) == number
            if not names and (
                image == number or (is_swapped_back and not self._renaming(number, inverse))
            ):
                continue
            if len(done) == MAX_PLACES or self.engine.domains.failed:
                break
            if not (self._is_made(number) and self._is_made(image)):
                break
            x, y = self.variables.view(variable(number)), self.variables.view(variable(image))
            if names or self.engine.domains.width(y.var) <= 1:
                is_tied = self._compare_values(is_tied, sign, x, y, names)
            else:
                is_tied = self._compare_bounds(is_tied, sign, x, y)
            done.add(number)

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_made(self, number: i64) -> bool:
        return self.variables.is_made(variable(number))

    @cython.cfunc
    def _renaming(self, number: i32, inverse: dict[int, int]) -> dict[int, int]:
        """Those of a variable's values that stand for another in the image."""
        names = {}
        if self.graph.family_of(number) != NONE:
            for edge in self.graph.edges[number]:
                if edge.vertex in self.value_at and edge.vertex in inverse:
                    value, name = self.value_at[edge.vertex], self.value_at[inverse[edge.vertex]]
                    if name != value:
                        names[value] = name
        return names

    @cython.cfunc
    def _new_guard(self) -> Guard:
        return self.engine.new_variable(0, 1).var ^ 1

    @cython.cfunc
    @cython.exceptval(-1)
    def _compare_values(
        self, is_tied: Guard, sign: i64, x: View, y: View, names: dict[int, int]
    ) -> Guard:
        """Returns a guard that holds if the tie goes on."""
        engine, d, goes_on = self.engine, self.engine.domains, self._new_guard()
        value = d.lb(y)
        while value != INFINITY:
            name: i64 = names.get(value, value)
            for is_strict in range(2):
                engine.clauses.disjoin(guard_literal(goes_on if is_strict else ALWAYS ^ 1))
                precedes = (
                    at_most(x, name - is_strict) if sign > 0 else at_least(x, name + is_strict)
                )
                engine.require_any(guard_literal(is_tied ^ 1), opposite(equals(y, value)), precedes)
            value = d.next_value(y, value + 1)
        return goes_on

    @cython.cfunc
    @cython.exceptval(-1)
    def _compare_bounds(self, is_tied: Guard, sign: i64, x: View, y: View) -> Guard:
        goes_on, is_ahead = self._new_guard(), self._new_guard()
        for is_strict in range(2):
            self.total.clear()
            self.total.add(sign, x)
            self.total.add(-sign, y)
            self.total.add(1, View(0, is_strict))
            self.total.collect()
            self.total.post_at_most(is_ahead if is_strict else is_tied)
        self.engine.require_any(
            guard_literal(is_tied ^ 1), guard_literal(is_ahead), guard_literal(goes_on)
        )
        return goes_on
