"""What each relation means. Every solution passes these functions before it is shown.

They share no reasoning with the propagators, and compute in 128 bits, so nothing wraps. That of a
global is the `holds` of its module.
"""

import cython
from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.model.flat_model import FlatModel, Solution
from cython.cimports.fzn_hcsp.model.ranges import in_domain, in_set
from cython.cimports.fzn_hcsp.model.registry import is_global, module_of
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, Mode, Relation, Span
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, i128

from fzn_hcsp.model.errors import InternalError


def solution_of(values: list[int]) -> Solution:
    """The solution that gives variable number v the value `values[v]`."""
    solution = Solution()
    for value in values:
        solution.values.push_back(value)
    return solution


def check_solution(model: FlatModel, solution: Solution) -> None:
    """Raises InternalError unless the solution meets every domain and constraint."""
    if solution.values.size() != model.variables.size():
        raise InternalError(
            f"a solution has {solution.values.size()} values for {model.variables.size()} variables"
        )
    for number in range(model.variables.size()):
        value: i64 = solution.values[number]
        if not in_domain(model, model.variables[number], value):
            raise InternalError(f"a solution puts variable {number} outside its domain, at {value}")
    judge = Judge(model, solution)
    for constraint in model.constraints:
        if not judge.satisfies(constraint):
            raise InternalError(f"a solution violates the constraint on line {constraint.line}")


@cython.cfunc
def is_product(x: i128, y: i128, result: i128) -> bool:
    return x * y == result


@cython.cfunc
def is_sum(x: i128, y: i128, result: i128) -> bool:
    return x + y == result


@cython.cfunc
def is_quotient(x: i64, y: i64, result: i64) -> bool:
    return y != 0 and x // y == result  # compiled, this truncates as FlatZinc does


@cython.cfunc
def is_remainder(x: i64, y: i64, result: i64) -> bool:
    return y != 0 and x % y == result  # and this has the dividend's sign


@cython.cfunc
def is_power(base: i64, exponent: i64, result: i64) -> bool:
    """A negative exponent means 1 div base^-exponent."""
    if base == 0:
        return exponent >= 0 and result == (exponent == 0)
    if base == 1 or base == -1:
        return result == (base if exponent & 1 else 1)
    if exponent < 0:
        return result == 0
    power: i128 = 1
    for _ in range(exponent):
        power *= base
        if power < -INFINITY or power > INFINITY:
            return False
    return power == result


@cython.final
@cython.cclass
class Judge:
    """Evaluates constraints under one solution."""

    model: FlatModel
    solution: Solution
    constraint: FlatConstraint  # the one whose arguments are meant below
    assignment: Assignment  # of the same, for a global

    def __init__(self, model: FlatModel, solution: Solution) -> None:
        self.model = model
        self.solution = solution
        self.assignment = Assignment()
        self.assignment.model, self.assignment.solution = model, solution
        self.assignment.record = cython.address(self.constraint)

    @cython.cfunc
    @cython.exceptval(-1)
    def satisfies(self, constraint: FlatConstraint) -> bool:
        self.constraint = constraint
        if self.solution.value(constraint.control):
            return self.holds(constraint.relation)
        return constraint.mode == Mode.IMPLIED or not self.holds(constraint.relation)

    @cython.cfunc
    @cython.exceptval(-1)
    def holds(self, relation: i32) -> bool:
        if is_global(relation):
            return bool(module_of(relation).holds(self.assignment))
        if relation == Relation.EQ:
            return self.scalar(0) == self.scalar(1)
        if relation == Relation.NE:
            return self.scalar(0) != self.scalar(1)
        if relation == Relation.LE:
            return self.scalar(0) <= self.scalar(1)
        if relation == Relation.LT:
            return self.scalar(0) < self.scalar(1)
        if relation == Relation.LIN_EQ:
            return self.weighted_sum() == self.scalar(2)
        if relation == Relation.LIN_NE:
            return self.weighted_sum() != self.scalar(2)
        if relation == Relation.LIN_LE:
            return self.weighted_sum() <= self.scalar(2)
        if relation == Relation.PLUS:
            return is_sum(self.scalar(0), self.scalar(1), self.scalar(2))
        if relation == Relation.TIMES:
            return is_product(self.scalar(0), self.scalar(1), self.scalar(2))
        if relation == Relation.DIV:
            return is_quotient(self.scalar(0), self.scalar(1), self.scalar(2))
        if relation == Relation.MOD:
            return is_remainder(self.scalar(0), self.scalar(1), self.scalar(2))
        if relation == Relation.POW:
            return is_power(self.scalar(0), self.scalar(1), self.scalar(2))
        if relation == Relation.MIN:
            return min(self.scalar(0), self.scalar(1)) == self.scalar(2)
        if relation == Relation.MAX:
            return max(self.scalar(0), self.scalar(1)) == self.scalar(2)
        if relation == Relation.ABS:
            return abs(self.scalar(0)) == self.scalar(1)
        if relation == Relation.ARRAY_MIN:
            return self.is_extreme(self.scalar(0), self.array(1), -1)
        if relation == Relation.ARRAY_MAX:
            return self.is_extreme(self.scalar(0), self.array(1), 1)
        if relation == Relation.AND:
            return self.scalar(0) + self.scalar(1) == 2
        if relation == Relation.OR:
            return self.scalar(0) + self.scalar(1) > 0
        if relation == Relation.ARRAY_AND:
            return self.count(self.array(0), 0) == 0
        if relation == Relation.ARRAY_OR:
            return self.count(self.array(0), 1) > 0
        if relation == Relation.ARRAY_XOR:
            return self.count(self.array(0), 1) % 2 == 1
        if relation == Relation.CLAUSE:
            return self.count(self.array(0), 1) > 0 or self.count(self.array(1), 0) > 0
        if relation == Relation.ELEMENT:
            return self.is_element(self.scalar(0), self.array(1), self.scalar(2))
        return relation == Relation.SET_IN and in_set(self.model, self.array(1), self.scalar(0))

    @cython.cfunc
    def weighted_sum(self) -> i128:
        """Exact while the terms' magnitudes sum to less than 2^127."""
        coefficients = self.array(0)
        terms = self.array(1)
        total: i128 = 0
        for index in range(terms.size):
            coefficient: i128 = self.item(coefficients, index)
            total += coefficient * self.item(terms, index)
        return total

    @cython.cfunc
    def is_extreme(self, result: i64, array: Span, sign: i64) -> bool:
        for index in range(array.size):
            if sign * self.item(array, index) > sign * result:
                return False
        return self.count(array, result) > 0

    @cython.cfunc
    def is_element(self, index: i64, array: Span, result: i64) -> bool:
        return 1 <= index <= array.size and self.item(array, index - 1) == result

    @cython.cfunc
    def count(self, array: Span, value: i64) -> i32:
        found: i32 = 0
        for index in range(array.size):
            found += self.item(array, index) == value
        return found

    @cython.cfunc
    def array(self, position: i32) -> Span:
        return self.model.array(cython.address(self.constraint), position)

    @cython.cfunc
    def scalar(self, position: i32) -> i64:
        return self.solution.value(self.model.scalar(cython.address(self.constraint), position))

    @cython.cfunc
    def item(self, array: Span, index: i32) -> i64:
        return self.solution.value(self.model.item(array, index))
