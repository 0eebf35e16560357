"""The relaxation of the constraints that speak of values: element, table, alldifferent, circuit."""

import cython
from cython.cimports.fzn_hcsp.engine.types import (
    Var,
    View,
    at_least,
    at_most,
    equals,
    plain,
    shifted,
)
from cython.cimports.fzn_hcsp.lp.encoder import Encoder
from cython.cimports.fzn_hcsp.lp.row_writer import RowWriter
from cython.cimports.fzn_hcsp.lp.types import Affine, Arc, Resource, RowKind, Tour, Use, ValueBit
from cython.cimports.fzn_hcsp.model.ranges import in_set
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Relation,
    Span,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import check_signals, i32, i64, i128, sort_by, vector

from fzn_hcsp.model.registry import relation_of

ALL_DIFFERENT = cython.declare(i32, relation_of("all_different"))
ALL_DIFFERENT_EXCEPT = cython.declare(i32, relation_of("all_different_except"))
CIRCUIT = cython.declare(i32, relation_of("circuit"))
CUMULATIVE = cython.declare(i32, relation_of("cumulative"))
DISJUNCTIVE = cython.declare(i32, relation_of("disjunctive"))
INVERSE = cython.declare(i32, relation_of("inverse"))
SUBCIRCUIT = cython.declare(i32, relation_of("subcircuit"))
TABLE = cython.declare(i32, relation_of("table"))

MAX_INDEX_SIZE = cython.declare(i64, 2500)
MAX_PERMUTATION_BITS = cython.declare(i64, 40000)
MAX_TUPLES = cython.declare(i32, 1000)
SMALL = cython.declare(i64, 1 << 20)  # such numbers can be multiplied without care


@cython.cclass
class GlobalRelaxation:
    writer: RowWriter
    encoder: Encoder
    parents: vector[Affine]  # by variable: what it equals, as an index into a matrix's row does

    def __init__(self, writer: RowWriter) -> None:
        self.writer, self.encoder = writer, writer.encoder
        self.parents.resize(writer.domains.upper.size() >> 1)
        for index in range(writer.model.constraints.size()):
            _note_parent(self, cython.address(writer.model.constraints[index]))

    def relax_all(self) -> cython.int:
        model = self.writer.model
        for index in range(model.constraints.size()):
            check_signals()
            c = cython.address(model.constraints[index])
            if c.relation == Relation.ELEMENT:
                _relax_element(self, c)
            elif c.relation == TABLE:
                _relax_table(self, c)
        for index in range(model.constraints.size()):
            check_signals()
            _relax_global(self, cython.address(model.constraints[index]))
        return 0

    def relax_disequalities(self) -> cython.int:
        """`x != y` where both happen to be encoded: each value goes to at most one."""
        writer, model = self.writer, self.writer.model
        pair = cython.declare(vector[View])
        for index in range(model.constraints.size()):
            c = cython.address(model.constraints[index])
            if c.control == constant(1) and _read_disequality(writer, c, cython.address(pair)):
                if self.encoder.is_encoded(pair[0].var) and self.encoder.is_encoded(pair[1].var):
                    _assign_values(self, pair, Span(0, 0), RowKind.LAZY)
        return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_global(relaxation: GlobalRelaxation, c: cython.pointer[FlatConstraint]) -> cython.int:
    writer, model = relaxation.writer, relaxation.writer.model
    if c.relation in (CUMULATIVE, DISJUNCTIVE):
        _note_resource(writer, c)
    elif c.relation in (ALL_DIFFERENT, ALL_DIFFERENT_EXCEPT):
        excepted = model.array(c, 1) if model.arity(c) > 1 else Span(0, 0)
        _relax_all_different(relaxation, writer.arguments(c, 0), excepted)
    elif c.relation in (CIRCUIT, SUBCIRCUIT):
        if _relax_all_different(relaxation, writer.arguments(c, 0), Span(0, 0)):
            _note_tour(relaxation, writer.arguments(c, 0), payload(model.scalar(c, 1)))
    elif c.relation == INVERSE:
        if _relax_all_different(relaxation, writer.arguments(c, 0), Span(0, 0)):
            _relax_inverse(relaxation, c)
    return 0


@cython.cfunc
def _note_parent(relaxation: GlobalRelaxation, c: cython.pointer[FlatConstraint]) -> cython.void:
    writer, model = relaxation.writer, relaxation.writer.model
    if c.relation != Relation.LIN_EQ or c.control != constant(1) or model.array(c, 1).size != 2:
        return
    coefficients, xs, total = model.array(c, 0), model.array(c, 1), model.scalar(c, 2)
    for side in range(0 if is_variable(total) else 2):
        own, other = (
            payload(model.item(coefficients, side)),
            payload(model.item(coefficients, 1 - side)),
        )
        if abs(own) != 1 or not 1 < abs(other) < SMALL or writer.is_literal(model.item(xs, side)):
            continue
        y, x = (
            writer.variables.view(model.item(xs, side)),
            writer.variables.view(model.item(xs, 1 - side)),
        )
        if max(writer.domains.ub(x), -writer.domains.lb(x), abs(payload(total))) < SMALL:
            sign = -1 if y.var & 1 else 1
            relaxation.parents[y.var >> 1] = Affine(
                -sign * own * other, sign * (own * payload(total) - y.offset), x
            )


@cython.cfunc
@cython.exceptval(-1)
def _encode(relaxation: GlobalRelaxation, var: Var, max_size: i64) -> bool:
    """With the bits of its parent, if it has one."""
    encoder = relaxation.encoder
    if encoder.is_encoded(var):
        return True
    parent = relaxation.parents[var >> 1]
    if (
        parent.factor != 0
        and encoder.encode(parent.x.var, max_size)
        and not encoder.is_encoded(var)
    ):
        bits = encoder.bits_of(parent.x)
        for index in range(bits.size()):
            bits[index].value = parent.factor * bits[index].value + parent.offset
        encoder.define(plain(var & ~1), bits)
    return encoder.encode(var, max_size)


@cython.cfunc
@cython.exceptval(-1)
def _relax_element(relaxation: GlobalRelaxation, c: cython.pointer[FlatConstraint]) -> cython.int:
    """The result lies between the sums of the items' bounds. Each item gets a big M too."""
    writer, d, array = (
        relaxation.writer,
        relaxation.writer.domains,
        relaxation.writer.model.array(c, 1),
    )
    index, result = shifted(writer.argument(c, 0), -1), writer.argument(c, 2)
    if not _encode(relaxation, index.var, MAX_INDEX_SIZE):
        return 0
    bits, items = cython.declare(vector[ValueBit]), cython.declare(vector[View])
    are_fixed: bool = True
    for own in relaxation.encoder.bits_of(index):
        if 0 <= own.value < array.size:
            items.push_back(writer.variables.view(writer.model.item(array, own.value)))
            bits.push_back(ValueBit(d.lb(items.back()), own.bit))
            are_fixed = are_fixed and d.is_fixed(items.back())
    writer.program.note_derived(result.var)
    if are_fixed:
        relaxation.encoder.define(result, bits)
        return 0
    for sign in range(-1, 2, 2):
        writer.total.add_view(sign, result)
        for place in range(bits.size()):
            bound = d.ub(items[place]) if sign > 0 else d.lb(items[place])
            writer.total.add_view(-sign * bound, bits[place].bit)
        writer.emit(False, RowKind.LAZY)
        for place in range(bits.size()):
            writer.total.add_view(sign, result)
            writer.total.add_view(-sign, items[place])
            excess: i128 = writer.total.greatest()
            if excess > 0:
                writer.total.add_view(excess, shifted(bits[place].bit, -1))
            writer.emit(False, RowKind.LAZY)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_table(relaxation: GlobalRelaxation, c: cython.pointer[FlatConstraint]) -> cython.int:
    """A bit for each tuple that is still possible."""
    writer, encoder, engine = relaxation.writer, relaxation.encoder, relaxation.encoder.engine
    xs = writer.arguments(c, 0)
    tuples = _live_tuples(writer, xs, writer.model.array(c, 1))
    if not 1 < len(tuples) <= min(MAX_TUPLES, encoder.bits_left):
        return 0
    bits = cython.declare(vector[ValueBit])
    for values in tuples:
        bits.push_back(ValueBit(0, encoder.new_bit()))
        for column in range(xs.size()):
            engine.require_either(at_most(bits.back().bit, 0), equals(xs[column], values[column]))
    writer.total.constant = -1
    for own in bits:
        engine.clauses.disjoin(at_least(own.bit, 1))
        writer.total.add_view(1, own.bit)
    engine.clauses.add(writer.domains)
    writer.emit(True, RowKind.CORE)
    for column in range(xs.size()):
        for place in range(bits.size()):
            bits[place].value = tuples[place][column]
        _identify(relaxation, xs[column], bits)
    return 0


@cython.cfunc
def _live_tuples(writer: RowWriter, xs: vector[View], cells: Span) -> list[tuple[int, ...]]:
    """Without duplicates, and none if there are too many."""
    found: dict[tuple[int, ...], bool] = {}
    for row in range(cells.size // xs.size() if not xs.empty() else 0):
        values = []
        for column in range(xs.size()):
            value = payload(writer.model.item(cells, row * xs.size() + column))
            if writer.domains.has(xs[column], value):
                values.append(value)
        if len(values) == xs.size():
            found[tuple(values)] = True
        if len(found) > MAX_TUPLES:
            return []
    return list(found)


@cython.cfunc
def _is_smaller(a: ValueBit, b: ValueBit) -> bool:
    return a.value < b.value or (a.value == b.value and a.bit.var < b.bit.var)


@cython.cfunc
@cython.exceptval(-1)
def _identify(relaxation: GlobalRelaxation, x: View, bits: vector[ValueBit]) -> cython.int:
    """Just one of the bits is 1, and gives `x` its value. If it has bits of its own, they agree."""
    writer = relaxation.writer
    if not relaxation.encoder.is_encoded(x.var):
        relaxation.encoder.define(x, bits)
        return 0
    sort_by(bits.begin(), bits.end(), _is_smaller)
    for place in range(bits.size()):
        writer.total.add_view(1, bits[place].bit)
        if place + 1 == bits.size() or bits[place + 1].value != bits[place].value:
            writer.add_literal(-1, equals(x, bits[place].value))
            writer.emit(True, RowKind.CORE)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _relax_all_different(relaxation: GlobalRelaxation, xs: vector[View], excepted: Span) -> bool:
    """The assignment polytope. False if it is too large."""
    needed: i64 = 0
    for x in xs:
        if not relaxation.encoder.is_encoded(x.var):
            needed += min(relaxation.writer.domains.size(x), MAX_PERMUTATION_BITS + 1)
    if needed > min(MAX_PERMUTATION_BITS, relaxation.encoder.bits_left):
        return False
    for x in xs:
        if not _encode(relaxation, x.var, MAX_PERMUTATION_BITS):
            return False
    _assign_values(relaxation, xs, excepted, RowKind.CORE)
    return True


@cython.cfunc
def _assign_values(
    relaxation: GlobalRelaxation, xs: vector[View], excepted: Span, kind: i32
) -> cython.void:
    """At most one variable takes each value; just one, if there are no values to spare."""
    writer, bits = relaxation.writer, cython.declare(vector[ValueBit])
    for x in xs:
        for own in relaxation.encoder.bits_of(x):
            bits.push_back(own)
    sort_by(bits.begin(), bits.end(), _is_smaller)
    values: i32 = 0
    for place in range(bits.size()):
        values += place == 0 or bits[place].value != bits[place - 1].value
    for place in range(bits.size()):
        if in_set(writer.model, excepted, bits[place].value):
            continue
        writer.total.add_view(1, bits[place].bit)
        if place + 1 == bits.size() or bits[place + 1].value != bits[place].value:
            writer.total.constant -= 1
            writer.emit(values == xs.size() and excepted.size == 0, kind)


@cython.cfunc
def _read_disequality(
    writer: RowWriter, c: cython.pointer[FlatConstraint], pair: cython.pointer[vector[View]]
) -> bool:
    model = writer.model
    if c.relation == Relation.NE:
        x, y, total = model.scalar(c, 0), model.scalar(c, 1), constant(0)
    elif c.relation == Relation.LIN_NE and model.array(c, 1).size == 2:
        a, b = payload(model.item(model.array(c, 0), 0)), payload(model.item(model.array(c, 0), 1))
        x, y = model.item(model.array(c, 1), a < 0), model.item(model.array(c, 1), a > 0)
        total = model.scalar(c, 2)
        if abs(a) != 1 or b != -a or is_variable(total) or abs(payload(total)) > SMALL:
            return False
    else:
        return False
    if writer.is_literal(x) or writer.is_literal(y):
        return False
    pair.assign(1, writer.variables.view(x))
    pair.push_back(shifted(writer.variables.view(y), payload(total)))
    return True


@cython.cfunc
@cython.exceptval(-1)
def _relax_inverse(relaxation: GlobalRelaxation, c: cython.pointer[FlatConstraint]) -> cython.int:
    """The second array has the bits of the first, transposed."""
    writer, model = relaxation.writer, relaxation.writer.model
    f, g = writer.arguments(c, 0), writer.arguments(c, 1)
    first_of_f, first_of_g = payload(model.scalar(c, 2)), payload(model.scalar(c, 3))
    transposed = cython.declare(vector[vector[ValueBit]])
    transposed.resize(g.size())
    for i in range(f.size()):
        for own in relaxation.encoder.bits_of(shifted(f[i], -first_of_g)):
            if 0 <= own.value < g.size():
                transposed[own.value].push_back(ValueBit(first_of_f + i, own.bit))
    for j in range(g.size()):
        _identify(relaxation, g[j], transposed[j])
    return 0


@cython.cfunc
def _note_tour(relaxation: GlobalRelaxation, successors: vector[View], first: i64) -> cython.void:
    tour = cython.declare(Tour)
    tour.nodes = successors.size()
    for node in range(tour.nodes):
        for own in relaxation.encoder.bits_of(shifted(successors[node], -first)):
            if 0 <= own.value < tour.nodes:
                tour.arcs.push_back(Arc(node, own.value, own.bit))
    relaxation.writer.program.tours.push_back(tour)


@cython.cfunc
def _note_resource(writer: RowWriter, c: cython.pointer[FlatConstraint]) -> cython.void:
    d = writer.domains
    is_unary: bool = c.relation == DISJUNCTIVE
    starts, durations = writer.arguments(c, 0), writer.arguments(c, 1)
    resource = cython.declare(Resource)
    resource.capacity = 1 if is_unary else d.ub(writer.argument(c, 3))
    for task in range(starts.size()):
        demand: i64 = 1
        if not is_unary:
            demand = d.lb(writer.variables.view(writer.model.item(writer.model.array(c, 2), task)))
        if 0 < demand < SMALL and 0 < d.lb(durations[task]) < SMALL:
            resource.uses.push_back(Use(starts[task], d.lb(durations[task]), demand))
    if resource.uses.size() > 1 and 0 < resource.capacity < SMALL:
        writer.program.resources.push_back(resource)
