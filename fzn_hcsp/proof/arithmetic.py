"""Whether an arithmetic relation may hold in a box. False is certain; True is once all is fixed."""

import cython
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Operand, Relation, Span, payload
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    f64,
    i32,
    i64,
    i128,
    sort_by,
    vector,
)
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.types import Piece, WeightedOperand

SAFE_MAGNITUDE = cython.declare(f64, 1.6e38)  # a little under 2^127


def may_compare(box: Box, c: cython.pointer[FlatConstraint], truth: bool) -> bool:
    """For the linear relations, as `left - right` against zero."""
    terms = cython.declare(vector[WeightedOperand])
    _list_terms(box, c, cython.address(terms))
    magnitude: f64 = 0
    for term in terms:
        largest = max(box.ub(term.subject), -box.lb(term.subject))
        magnitude += abs(cython.cast(f64, term.weight)) * largest
    if magnitude > SAFE_MAGNITUDE:
        return True
    fixed: i128 = _take_out_fixed(box, cython.address(terms)) + (c.relation == Relation.LT)
    if not _may_sum(box, c.relation, truth, cython.address(terms), fixed):
        return False
    _merge(cython.address(terms))  # rarely needed, so it comes second
    return _may_sum(box, c.relation, truth, cython.address(terms), fixed)


@cython.cfunc
def _list_terms(
    box: Box, c: cython.pointer[FlatConstraint], terms: cython.pointer[vector[WeightedOperand]]
) -> cython.void:
    model = box.model
    last = model.arity(c) - 1
    if c.relation in (Relation.LIN_EQ, Relation.LIN_NE, Relation.LIN_LE):
        weights, xs = model.array(c, 0), model.array(c, 1)
        terms.reserve(xs.size + 1)
        for index in range(xs.size):
            terms.push_back(
                WeightedOperand(payload(model.item(weights, index)), model.item(xs, index))
            )
    else:
        terms.reserve(last + 1)
        for index in range(last):
            terms.push_back(WeightedOperand(1, model.scalar(c, index)))
    terms.push_back(WeightedOperand(-1, model.scalar(c, last)))


@cython.cfunc
def _take_out_fixed(box: Box, terms: cython.pointer[vector[WeightedOperand]]) -> i128:
    items = terms.data()
    total: i128 = 0
    kept: i32 = 0
    for index in range(terms.size()):
        if box.is_fixed(items[index].subject):
            total += items[index].weight * box.lb(items[index].subject)
        elif items[index].weight != 0:
            items[kept] = items[index]
            kept += 1
    terms.resize(kept)
    return total


@cython.cfunc
def _by_subject(a: WeightedOperand, b: WeightedOperand) -> bool:
    return a.subject < b.subject


@cython.cfunc
def _merge(terms: cython.pointer[vector[WeightedOperand]]) -> cython.void:
    """Leaves one term a variable, and none of weight zero."""
    sort_by(terms.begin(), terms.end(), _by_subject)
    items = terms.data()
    kept: i32 = 0
    for index in range(terms.size()):
        if index + 1 < terms.size() and items[index + 1].subject == items[index].subject:
            items[index + 1].weight += items[index].weight
        elif items[index].weight != 0:
            items[kept] = items[index]
            kept += 1
    terms.resize(kept)


@cython.cfunc
def _may_sum(
    box: Box,
    relation: i32,
    truth: bool,
    terms: cython.pointer[vector[WeightedOperand]],
    fixed: i128,
) -> bool:
    least: i128 = fixed
    most: i128 = fixed
    for index in range(terms.size()):
        term = terms.data()[index]
        lo, hi = box.lb(term.subject), box.ub(term.subject)
        least += term.weight * (lo if term.weight > 0 else hi)
        most += term.weight * (hi if term.weight > 0 else lo)
    if relation in (Relation.LE, Relation.LT, Relation.LIN_LE):
        return least <= 0 if truth else most > 0
    is_disequality: bool = relation in (Relation.NE, Relation.LIN_NE)
    if is_disequality == truth:
        return least != 0 or most != 0
    return least <= 0 and most >= 0 and _may_vanish(box, terms, fixed)


@cython.cfunc
def _may_vanish(box: Box, terms: cython.pointer[vector[WeightedOperand]], fixed: i128) -> bool:
    """Looks at divisibility and holes. The bounds allow zero, so the quotients below are small."""
    if terms.empty():
        return True
    items = terms.data()
    divisor: i128 = 0
    for index in range(terms.size()):
        divisor = _common_divisor(items[index].weight, divisor)
    if fixed % divisor != 0:
        return False
    x, weight = items[0].subject, items[0].weight
    if terms.size() == 1:
        return box.has(x, cython.cast(i64, -fixed // weight))
    if terms.size() > 2 or (items[1].weight != weight and items[1].weight != -weight):
        return True
    sign: i64 = -1 if items[1].weight == weight else 1
    offset = cython.cast(i64, -fixed // weight)
    return box.meets(x, sign, items[1].subject, offset, -INFINITY, INFINITY)


@cython.cfunc
def _common_divisor(a: i128, b: i128) -> i128:
    """The greatest, up to its sign."""
    while b != 0:
        rest: i128 = a % b
        a = b
        b = rest
    return a


def may_be_extreme(box: Box, result: Operand, items: Span, more: Span, sign: i64) -> bool:
    """The maximum of both arrays, or with a sign of -1 their minimum."""
    model = box.model
    lo, hi = -INFINITY, INFINITY
    for index in range(items.size + more.size):
        x = model.item(items, index) if index < items.size else model.item(more, index - items.size)
        if sign > 0:
            lo = max(lo, box.lb(x))
        else:
            hi = min(hi, box.ub(x))
    for index in range(items.size + more.size):
        x = model.item(items, index) if index < items.size else model.item(more, index - items.size)
        if box.meets(result, 1, x, 0, lo, hi):
            return True
    return False


def may_compute(box: Box, relation: i32, x: Operand, y: Operand, z: Operand) -> bool:
    """`z = f(x, y)`, on each pair of pieces on which the magnitude of f is monotone."""
    for side_of_x in range(-2, 3):
        xs = _magnitudes(box, x, side_of_x)
        for side_of_y in range(-2, 3):
            ys = _magnitudes(box, y, side_of_y)
            if xs.lo > xs.hi or ys.lo > ys.hi or (x == y and side_of_x != side_of_y):
                continue
            if relation == Relation.POW:
                if _may_be_power(box, xs, side_of_x < 0, ys, side_of_y < 0, z):
                    return True
                continue
            is_negative: bool = side_of_x < 0
            if relation != Relation.MOD and side_of_y < 0:
                is_negative = not is_negative
            if _has_magnitude(box, z, _image(relation, xs, ys), is_negative):
                return True
    return False


@cython.cfunc
def _magnitudes(box: Box, x: Operand, side: i32) -> Piece:
    """Of the values of x up to -2, equal to -1, 0 or 1, or from 2 on."""
    lo = box.next_value(x, -INFINITY if side == -2 else side)
    hi = box.previous_value(x, INFINITY if side == 2 else side)
    return Piece(-hi, -lo) if side < 0 else Piece(lo, hi)


@cython.cfunc
def _has_magnitude(box: Box, z: Operand, sizes: Piece, is_negative: bool) -> bool:
    if is_negative:
        return box.next_value(z, -sizes.hi) <= -sizes.lo
    return box.next_value(z, sizes.lo) <= sizes.hi


@cython.cfunc
def _image(relation: i32, xs: Piece, ys: Piece) -> Piece:
    if relation == Relation.TIMES:
        return Piece(_product(xs.lo, ys.lo), _product(xs.hi, ys.hi))
    if ys.lo == 0:
        return Piece(1, 0)
    least, most = xs.lo // ys.hi, xs.hi // ys.lo
    if relation == Relation.DIV:
        return Piece(least, most)
    lo = max(0, xs.lo - _product(most, ys.hi))
    return Piece(lo, min(ys.hi - 1, xs.hi - least * ys.lo))


@cython.cfunc
def _may_be_power(
    box: Box, bases: Piece, is_negative: bool, exponents: Piece, is_inverse: bool, z: Operand
) -> bool:
    sizes = Piece(_power(bases.lo, exponents.lo), _power(bases.hi, exponents.hi))
    if is_inverse and bases.lo != 1:
        return bases.lo > 1 and box.has(z, 0)
    is_odd: bool = exponents.lo % 2 == 1
    if not is_negative or exponents.lo == exponents.hi:
        return _has_magnitude(box, z, sizes, is_negative and is_odd)
    return _has_magnitude(box, z, sizes, True) or _has_magnitude(box, z, sizes, False)


@cython.cfunc
def _product(a: i64, b: i64) -> i64:
    """Of magnitudes. Whatever is too large to be a value counts as MAX_VALUE + 1."""
    exact: i128 = cython.cast(i128, a) * b
    if exact > MAX_VALUE:
        return MAX_VALUE + 1
    return cython.cast(i64, exact)


@cython.cfunc
def _power(base: i64, exponent: i64) -> i64:
    power: i64 = 1
    for _ in range(min(exponent, 64)):
        power = _product(power, base)
    return power
