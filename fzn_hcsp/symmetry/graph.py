"""A model as a graph with coloured vertices and labelled edges, whose automorphisms are symmetries.

Vertex n is variable n. Each constraint has a vertex, and so has each constant. Variables that are
compared with one another form a family. It is *nominal* if equality is all that is ever asked of
its values: those then have vertices of one colour, so that they too can be permuted.
"""

import cython
from cython.cimports.fzn_hcsp.engine.types import NONE
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.ranges import in_domain
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Operand,
    Relation,
    Span,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import check_signals, i8, i32, i64, vector
from cython.cimports.fzn_hcsp.symmetry.types import Incidence

from fzn_hcsp.model.registry import relation_of

ALL_DIFFERENT = cython.declare(i32, relation_of("all_different"))
MAX_NOMINAL_WIDTH = cython.declare(i64, 256)
MAX_SIZE = cython.declare(i64, 2_000_000)  # edges
# An edge's label is its role, below a coefficient or a place in an array.
ROLE_BITS = cython.declare(i64, 3)
CONTROL = cython.declare(i64, 7)  # the others are the arguments' positions
MAX_COEFFICIENT = cython.declare(i64, 1 << 59)


@cython.cclass
class ColouredGraph:
    model: FlatModel
    colours: vector[i32]
    edges: vector[vector[Incidence]]
    size: i64  # edges; past MAX_SIZE the graph is unfinished
    families: vector[i32]  # by variable: another of its family, or itself at the head
    is_nominal: vector[i8]  # by the head of a family
    palette: dict[object, int]  # numbers the colours
    values: dict[tuple[int, int], int]  # the vertices, by nominal family or NONE, and value
    tables: dict[tuple[int, int], int]  # the colours of arrays of constants, by span; else NONE

    def __init__(self, model: FlatModel, visible: set[int]) -> None:
        """No symmetry moves the objective, or mixes the `visible` variables with the others."""
        self.model, self.palette, self.values, self.tables = model, {}, {}, {}
        _find_families(self)
        for number in range(model.variables.size()):
            check_signals()
            is_objective: bool = model.direction != 0 and model.objective == 2 * number + 1
            _add_vertex(self, (is_objective, number in visible, _domain_colour(self, number)))
        for number in range(model.variables.size()):
            _link_values(self, number)
        for index in range(model.constraints.size()):
            check_signals()
            if self.is_finished():
                _add_constraint(self, cython.address(model.constraints[index]))

    def is_finished(self) -> bool:
        return self.size <= MAX_SIZE

    def family_of(self, number: int) -> int:
        """NONE unless it is nominal."""
        head = _head(self, number)
        return head if self.is_nominal[head] else NONE


@cython.cfunc
def _head(graph: ColouredGraph, number: i32) -> i32:
    while graph.families[number] != number:
        graph.families[number] = graph.families[graph.families[number]]
        number = graph.families[number]
    return number


@cython.cfunc
def _compared(model: FlatModel, c: cython.pointer[FlatConstraint]) -> vector[Operand]:
    """The operands, if the relation asks only which of them are equal."""
    operands = cython.declare(vector[Operand])
    if c.relation in (Relation.EQ, Relation.NE):
        operands.push_back(model.scalar(c, 0))
        operands.push_back(model.scalar(c, 1))
    elif c.relation == ALL_DIFFERENT or _is_zero_difference(model, c):
        array = model.array(c, c.relation != ALL_DIFFERENT)
        for place in range(array.size):
            operands.push_back(model.item(array, place))
    return operands


@cython.cfunc
def _is_zero_difference(model: FlatModel, c: cython.pointer[FlatConstraint]) -> bool:
    if c.relation not in (Relation.LIN_EQ, Relation.LIN_NE) or model.scalar(c, 2) != constant(0):
        return False
    weights = model.array(c, 0)
    return weights.size == 2 and model.item(weights, 0) == -model.item(weights, 1) != constant(0)


@cython.cfunc
def _find_families(graph: ColouredGraph) -> cython.void:
    model = graph.model
    others = cython.declare(vector[Operand])  # that are used in some other way
    for number in range(model.variables.size()):
        graph.families.push_back(number)
        if model.variables[number].lo <= model.variables[number].hi - MAX_NOMINAL_WIDTH:
            others.push_back(2 * number + 1)
    others.push_back(model.objective)
    graph.is_nominal.assign(model.variables.size(), True)
    for index in range(model.constraints.size()):
        c = cython.address(model.constraints[index])
        others.push_back(c.control)
        compared = _compared(model, c)
        _unite(graph, cython.address(compared))
        for position in range(model.arity(c) if compared.empty() else 0):
            array = model.array(c, position)
            graph.size += array.size // 8  # a table is read, though it gets no edges
            for place in range(array.size if graph.size <= MAX_SIZE else 0):
                if is_variable(model.item(array, place)):
                    others.push_back(model.item(array, place))
    for operand in others:
        if is_variable(operand):
            graph.is_nominal[_head(graph, payload(operand))] = False


@cython.cfunc
def _unite(graph: ColouredGraph, operands: cython.pointer[vector[Operand]]) -> cython.void:
    head: i32 = NONE
    for index in range(operands.size()):
        if is_variable(operands.data()[index]):
            own = _head(graph, payload(operands.data()[index]))
            head = own if head == NONE else head
            graph.families[own] = head


@cython.cfunc
def _items(model: FlatModel, array: Span) -> tuple[int, ...]:
    return tuple([model.item(array, place) for place in range(array.size)])


@cython.cfunc
def _domain_colour(graph: ColouredGraph, number: i32) -> object:
    if graph.is_nominal[_head(graph, number)]:
        return None
    domain = graph.model.variables[number]
    return domain.lo, domain.hi, _items(graph.model, domain.ranges)


@cython.cfunc
@cython.exceptval(-1)
def _add_vertex(graph: ColouredGraph, colour: object) -> i32:
    graph.colours.push_back(graph.palette.setdefault(colour, len(graph.palette)))
    graph.edges.resize(graph.colours.size())
    return graph.colours.size() - 1


@cython.cfunc
def _link(graph: ColouredGraph, a: i32, b: i32, label: i64) -> cython.void:
    graph.edges[a].push_back(Incidence(label, b))
    graph.edges[b].push_back(Incidence(label, a))
    graph.size += 1


@cython.cfunc
@cython.exceptval(-1)
def _vertex_of(graph: ColouredGraph, operand: Operand, family: i32) -> i32:
    if is_variable(operand):
        return payload(operand)
    key = (family, payload(operand))
    if key not in graph.values:
        graph.values[key] = _add_vertex(graph, operand if family == NONE else "nominal value")
    return graph.values[key]


@cython.cfunc
@cython.exceptval(-1)
def _link_values(graph: ColouredGraph, number: i32) -> cython.int:
    family, domain = _head(graph, number), graph.model.variables[number]
    if graph.is_nominal[family] and graph.size <= MAX_SIZE:
        for value in range(domain.lo, domain.hi + 1):
            if in_domain(graph.model, domain, value):
                _link(graph, number, _vertex_of(graph, constant(value), family), 0)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _add_constraint(graph: ColouredGraph, c: cython.pointer[FlatConstraint]) -> cython.int:
    model = graph.model
    compared = _compared(model, c)
    if not compared.empty():
        return _add_comparison(graph, c, cython.address(compared))
    is_sum: bool = _is_modest_sum(model, c)
    tables = [_table_colour(graph, c, position, is_sum) for position in range(model.arity(c))]
    own = _add_vertex(graph, (c.relation, c.mode, tuple(tables)))
    _link(graph, own, _vertex_of(graph, c.control, NONE), CONTROL)
    for position in range(is_sum, model.arity(c)):
        array, role = model.array(c, position), _role(c.relation, position)
        for place in range(array.size if tables[position] == NONE else 0):
            rank: i64 = 0 if _is_unordered(c.relation) else place
            if is_sum and position == 1:
                rank = payload(model.item(model.array(c, 0), place))
            vertex = _vertex_of(graph, model.item(array, place), NONE)
            _link(graph, own, vertex, rank * (1 << ROLE_BITS) + role)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _add_comparison(
    graph: ColouredGraph,
    c: cython.pointer[FlatConstraint],
    operands: cython.pointer[vector[Operand]],
) -> cython.int:
    own = _add_vertex(graph, (c.relation in (Relation.EQ, Relation.LIN_EQ), c.mode))
    _link(graph, own, _vertex_of(graph, c.control, NONE), CONTROL)
    family: i32 = NONE
    for index in range(operands.size()):
        if is_variable(operands.data()[index]):
            head = _head(graph, payload(operands.data()[index]))
            family = head if graph.is_nominal[head] else NONE
    for index in range(operands.size()):
        _link(graph, own, _vertex_of(graph, operands.data()[index], family), 0)
    return 0


@cython.cfunc
def _is_modest_sum(model: FlatModel, c: cython.pointer[FlatConstraint]) -> bool:
    """Whether it is a sum whose coefficients fit in labels. Any other keeps its order."""
    if not Relation.LIN_EQ <= c.relation <= Relation.LIN_LE:
        return False
    for place in range(model.array(c, 0).size):
        if abs(payload(model.item(model.array(c, 0), place))) > MAX_COEFFICIENT:
            return False
    return True


@cython.cfunc
@cython.exceptval(-2)
def _table_colour(
    graph: ColouredGraph, c: cython.pointer[FlatConstraint], position: i32, is_sum: bool
) -> i32:
    """An array of constants colours its constraint. NONE for an argument that gets edges."""
    array = graph.model.array(c, position)
    if is_sum or array.size < 2 or _is_unordered(c.relation):
        return NONE
    key = (array.start, array.size)
    if key not in graph.tables:
        items = _items(graph.model, array)
        graph.tables[key] = NONE
        if not [item for item in items if is_variable(item)]:
            graph.tables[key] = graph.palette.setdefault(("table", items), len(graph.palette))
    return graph.tables[key]


@cython.cfunc
def _is_unordered(relation: i32) -> bool:
    return Relation.ARRAY_MIN <= relation <= Relation.CLAUSE


@cython.cfunc
def _role(relation: i32, position: i32) -> i32:
    commutes: bool = relation in (Relation.PLUS, Relation.TIMES, Relation.MIN, Relation.MAX)
    if position == 1 and (commutes or relation in (Relation.AND, Relation.OR)):
        return 0
    return position
