"""Infers bounds for unbounded variables from the unconditional constraints."""

import cython
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel
from cython.cimports.fzn_hcsp.model.types import (
    FlatConstraint,
    Operand,
    Relation,
    Span,
    Variable,
    constant,
    is_variable,
    payload,
)
from cython.cimports.fzn_hcsp.native import (
    INFINITY,
    MAX_VALUE,
    check_signals,
    f64,
    i8,
    i32,
    i64,
    vector,
)
from cython.cimports.fzn_hcsp.presolve.intervals import (
    UNBOUNDED,
    Interval,
    add,
    divide,
    enclose,
    hull,
    magnitude,
    multiply,
    power_above,
    round_down,
    subtract,
)

MAX_ROUNDS = cython.declare(i32, 12)  # each is a sweep forward and a sweep back


def has_open_side(model: FlatModel) -> bool:
    for domain in model.variables:
        if is_open(domain):
            return True
    return False


def infer_bounds(model: FlatModel, is_thorough: bool = False) -> bool:
    """A side stays open unless it comes within MAX_VALUE. False if there is no solution.

    If thorough, it reasons through the bounded variables too, though it leaves their domains.
    """
    if not has_open_side(model):
        return True
    inference = BoundInference(model, is_thorough)
    inference.run()
    return inference.write_back()


def cut_open_sides(model: FlatModel) -> FlatModel:
    """A copy in which they end at MAX_VALUE, which may lose solutions."""
    cut: FlatModel = model.copy()
    cut.plan = model.plan.with_assumed_bounds()
    for number in range(cut.variables.size()):
        cut.variables[number].lo = max(cut.variables[number].lo, -MAX_VALUE)
        cut.variables[number].hi = min(cut.variables[number].hi, MAX_VALUE)
    return cut


@cython.cfunc
def is_open(domain: Variable) -> bool:
    return domain.lo == -INFINITY or domain.hi == INFINITY


@cython.cfunc
def clamp(bound: f64) -> i64:
    if bound <= -MAX_VALUE:
        return -MAX_VALUE
    return MAX_VALUE if bound >= MAX_VALUE else cython.cast(i64, bound)


@cython.final
@cython.cclass
class BoundInference:
    """Narrows the intervals of the open variables, keeping every solution."""

    model: FlatModel
    intervals: vector[Interval]  # by variable number
    may_narrow: vector[i8]  # by variable number
    constraint: FlatConstraint  # the one whose arguments are meant below
    has_changed: bool

    def __init__(self, model: FlatModel, is_thorough: bool) -> None:
        self.model = model
        for domain in model.variables:
            interval = Interval(enclose(domain.lo).lo, enclose(domain.hi).hi)
            if domain.lo == -INFINITY:
                interval.lo = -UNBOUNDED
            if domain.hi == INFINITY:
                interval.hi = UNBOUNDED
            self.intervals.push_back(interval)
            self.may_narrow.push_back(is_thorough or is_open(domain))

    @cython.cfunc
    def run(self) -> None:
        count = self.model.constraints.size()
        for _ in range(MAX_ROUNDS):
            self.has_changed = False
            for step in range(2 * count):
                if step % 256 == 0:
                    check_signals()
                self.constraint = self.model.constraints[min(step, 2 * count - 1 - step)]
                if self.constraint.control == constant(1):
                    self.revise(self.constraint.relation)
            if not self.has_changed:
                return

    @cython.cfunc
    def write_back(self) -> bool:
        is_empty: bool = False
        for number in range(self.model.variables.size()):
            interval: Interval = self.intervals[number]
            is_empty |= interval.lo > interval.hi
            if self.model.variables[number].lo == -INFINITY and interval.lo >= -MAX_VALUE:
                self.model.variables[number].lo = clamp(interval.lo)
            if self.model.variables[number].hi == INFINITY and interval.hi <= MAX_VALUE:
                self.model.variables[number].hi = clamp(interval.hi)
        return not is_empty

    @cython.cfunc
    def revise(self, relation: i32) -> None:
        if relation == Relation.EQ:
            self.revise_difference(Interval(0, 0))
        elif relation == Relation.LE:
            self.revise_difference(Interval(-UNBOUNDED, 0))
        elif relation == Relation.LT:
            self.revise_difference(Interval(-UNBOUNDED, -1))
        elif relation == Relation.LIN_EQ or relation == Relation.LIN_LE:
            self.revise_linear(relation == Relation.LIN_EQ)
        elif relation == Relation.PLUS:
            self.revise_sum()
        elif relation == Relation.TIMES:
            self.revise_product()
        elif relation == Relation.DIV:
            self.revise_quotient()
        elif relation == Relation.MOD:
            self.revise_remainder()
        elif relation == Relation.POW:
            self.revise_power()
        elif relation == Relation.ABS:
            self.revise_absolute()
        elif relation == Relation.MIN or relation == Relation.MAX:
            self.revise_extreme_of_two(relation == Relation.MAX)
        elif relation == Relation.ARRAY_MIN or relation == Relation.ARRAY_MAX:
            self.revise_extreme(relation == Relation.ARRAY_MAX)
        elif relation == Relation.ELEMENT:
            self.revise_element()
        elif relation == Relation.SET_IN:
            self.revise_membership()

    @cython.cfunc
    def revise_difference(self, difference: Interval) -> None:
        """x - y lies in `difference`."""
        self.narrow(self.scalar(0), add(self.bounds(1), difference))
        self.narrow(self.scalar(1), subtract(self.bounds(0), difference))

    @cython.cfunc
    def revise_linear(self, is_equality: bool) -> None:
        self.revise_inequality(1)
        if is_equality:
            self.revise_inequality(-1)

    @cython.cfunc
    def revise_inequality(self, sign: i64) -> None:
        """The terms sum to at most 0, counting the right-hand side as the last of them."""
        count = self.array(0).size + 1
        least_sum: f64 = 0  # of the terms that have a least value
        unlimited: i32 = 0  # how many have none
        for index in range(count):
            least = self.least_term(index, sign)
            if least == -UNBOUNDED:
                unlimited += 1
            else:
                least_sum = round_down(least_sum + least)
        if unlimited > 1:
            return
        for index in range(count):
            coefficient = sign * self.coefficient(index)
            least = self.least_term(index, sign)
            if coefficient == 0 or (unlimited == 1 and least != -UNBOUNDED):
                continue
            others = least_sum if unlimited == 1 else round_down(least_sum - least)
            room = Interval(-UNBOUNDED, -others)
            self.narrow(self.unknown(index), divide(room, enclose(coefficient)))

    @cython.cfunc
    def least_term(self, index: i32, sign: i64) -> f64:
        coefficient = enclose(sign * self.coefficient(index))
        return multiply(coefficient, self.interval(self.unknown(index))).lo

    @cython.cfunc
    def coefficient(self, index: i32) -> i64:
        coefficients = self.array(0)
        return payload(self.model.item(coefficients, index)) if index < coefficients.size else -1

    @cython.cfunc
    def unknown(self, index: i32) -> Operand:
        unknowns = self.array(1)
        return self.model.item(unknowns, index) if index < unknowns.size else self.scalar(2)

    @cython.cfunc
    def revise_sum(self) -> None:
        self.narrow(self.scalar(2), add(self.bounds(0), self.bounds(1)))
        self.narrow(self.scalar(0), subtract(self.bounds(2), self.bounds(1)))
        self.narrow(self.scalar(1), subtract(self.bounds(2), self.bounds(0)))

    @cython.cfunc
    def revise_product(self) -> None:
        self.narrow(self.scalar(2), multiply(self.bounds(0), self.bounds(1)))
        product = self.bounds(2)
        is_square: bool = self.scalar(0) == self.scalar(1)
        if is_square:
            self.narrow(self.scalar(2), Interval(0, UNBOUNDED))
        for position in range(2):
            other = self.bounds(1 - position)
            if other.lo > 0 or other.hi < 0:
                self.narrow(self.scalar(position), divide(product, other))
            elif is_square or product.lo > 0 or product.hi < 0:
                self.limit(self.scalar(position), magnitude(product))

    @cython.cfunc
    def revise_quotient(self) -> None:
        """|x div y| <= |x| < |y| * (|x div y| + 1)."""
        self.limit(self.scalar(2), magnitude(self.bounds(0)))
        multiple = add(Interval(0, magnitude(self.bounds(2))), Interval(1, 1))
        self.limit(self.scalar(0), magnitude(multiply(multiple, self.bounds(1))))
        if are_apart(self.bounds(2), Interval(0, 0)):
            self.limit(self.scalar(1), magnitude(self.bounds(0)))

    @cython.cfunc
    def revise_remainder(self) -> None:
        """It lies between 0 and the dividend, and is smaller than the divisor."""
        self.narrow(self.scalar(2), hull(self.bounds(0), Interval(0, 0)))
        divisor = Interval(0, magnitude(self.bounds(1)))
        self.limit(self.scalar(2), subtract(divisor, Interval(1, 1)).hi)
        if are_apart(self.bounds(2), self.bounds(0)):  # so the quotient is not 0
            self.limit(self.scalar(1), magnitude(self.bounds(0)))

    @cython.cfunc
    def revise_power(self) -> None:
        base = self.bounds(0)
        largest = power_above(magnitude(base), self.bounds(1).hi)
        self.narrow(self.scalar(2), Interval(0 if base.lo >= 0 else -largest, largest))
        if self.bounds(1).lo >= 1:
            self.limit(self.scalar(0), magnitude(self.bounds(2)))

    @cython.cfunc
    def revise_absolute(self) -> None:
        self.narrow(self.scalar(1), Interval(0, magnitude(self.bounds(0))))
        self.limit(self.scalar(0), self.bounds(1).hi)

    @cython.cfunc
    def revise_extreme_of_two(self, is_maximum: bool) -> None:
        self.narrow(self.scalar(2), extreme(self.bounds(0), self.bounds(1), is_maximum))
        for position in range(2):
            self.narrow(self.scalar(position), short_of(self.bounds(2), is_maximum))

    @cython.cfunc
    def revise_extreme(self, is_maximum: bool) -> None:
        array = self.array(1)
        if array.size == 0:
            return
        result = self.interval(self.model.item(array, 0))
        for index in range(array.size):
            operand = self.model.item(array, index)
            self.narrow(operand, short_of(self.bounds(0), is_maximum))
            result = extreme(result, self.interval(operand), is_maximum)
        self.narrow(self.scalar(0), result)

    @cython.cfunc
    def revise_element(self) -> None:
        array = self.array(1)
        self.narrow(self.scalar(0), Interval(1, array.size))
        if array.size == 0 or not self.can_narrow(self.scalar(2)):
            return
        result = self.interval(self.model.item(array, 0))
        for index in range(1, array.size):
            result = hull(result, self.interval(self.model.item(array, index)))
        self.narrow(self.scalar(2), result)

    @cython.cfunc
    def revise_membership(self) -> None:
        ranges = self.array(1)
        members = Interval(1, 0)
        if ranges.size > 0:
            members.lo = self.interval(self.model.item(ranges, 0)).lo
            members.hi = self.interval(self.model.item(ranges, ranges.size - 1)).hi
        self.narrow(self.scalar(0), members)

    @cython.cfunc
    def narrow(self, operand: Operand, allowed: Interval) -> None:
        if not self.can_narrow(operand):
            return
        old: Interval = self.intervals[payload(operand)]
        if allowed.lo > old.lo or allowed.hi < old.hi:
            new = Interval(max(old.lo, allowed.lo), min(old.hi, allowed.hi))
            self.intervals[payload(operand)] = new
            self.has_changed = True

    @cython.cfunc
    def limit(self, operand: Operand, largest: f64) -> None:
        self.narrow(operand, Interval(-largest, largest))

    @cython.cfunc
    def can_narrow(self, operand: Operand) -> bool:
        """Bounded variables are mostly left to the propagators."""
        return is_variable(operand) and self.may_narrow[payload(operand)] != 0

    @cython.cfunc
    def interval(self, operand: Operand) -> Interval:
        if is_variable(operand):
            return self.intervals[payload(operand)]
        return enclose(payload(operand))

    @cython.cfunc
    def bounds(self, position: i32) -> Interval:
        return self.interval(self.scalar(position))

    @cython.cfunc
    def scalar(self, position: i32) -> Operand:
        return self.model.scalar(cython.address(self.constraint), position)

    @cython.cfunc
    def array(self, position: i32) -> Span:
        return self.model.array(cython.address(self.constraint), position)


@cython.cfunc
def are_apart(x: Interval, y: Interval) -> bool:
    return x.hi < y.lo or y.hi < x.lo


@cython.cfunc
def extreme(x: Interval, y: Interval, is_maximum: bool) -> Interval:
    if is_maximum:
        return Interval(max(x.lo, y.lo), max(x.hi, y.hi))
    return Interval(min(x.lo, y.lo), min(x.hi, y.hi))


@cython.cfunc
def short_of(result: Interval, is_maximum: bool) -> Interval:
    """Where the operands of a maximum or minimum lie."""
    return Interval(-UNBOUNDED, result.hi) if is_maximum else Interval(result.lo, UNBOUNDED)
