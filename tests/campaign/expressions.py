"""Expressions that write themselves as MiniZinc, and evaluate themselves on a `Table`.

As in MiniZinc, an undefined integer makes the nearest Boolean around it false.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np


class Expression:
    """Has `text`, `is_bool`, `scope` (the indices of its variables) and `evaluate`."""

    def values(self, table):
        return self.evaluate(table)[0]

    def simpler(self):
        """Expressions of the same type with a part left out."""
        return ()


@dataclass(frozen=True)
class Atom(Expression):
    """A total function of some variables, in plain Python."""

    text: str
    scope: tuple
    function: Callable
    is_bool: bool = False

    def evaluate(self, table):
        """The value in each row, and where it is defined."""
        return table.tabulate(self.function, self.scope, bool if self.is_bool else np.int64), True


@dataclass(frozen=True)
class Constant(Expression):
    value: int
    scope = ()
    is_bool = False

    @property
    def text(self):
        return f"({self.value})" if self.value < 0 else str(self.value)

    def evaluate(self, table):
        return np.full(len(table), self.value), True


@dataclass(frozen=True)
class Operator:
    template: str  # with `{}` for each operand
    function: Callable  # of arrays; any result will do where it is undefined
    is_bool: bool = False
    is_defined: Callable | None = None

    def __call__(self, *operands):
        return Operation(self, operands)


@dataclass(frozen=True)
class Operation(Expression):
    operator: Operator
    operands: tuple

    @property
    def is_bool(self):
        return self.operator.is_bool

    @property
    def text(self):
        return self.operator.template.format(*(operand.text for operand in self.operands))

    @property
    def scope(self):
        return tuple({index for operand in self.operands for index in operand.scope})

    def evaluate(self, table):
        operator = self.operator
        arguments, conditions = zip(*(x.evaluate(table) for x in self.operands), strict=True)
        if operator.is_defined:
            conditions += (operator.is_defined(*arguments),)
        values, is_defined = operator.function(*arguments), reduce(np.logical_and, conditions)
        return (values & is_defined, True) if self.is_bool else (values, is_defined)

    def simpler(self):
        yield from (operand for operand in self.operands if operand.is_bool == self.is_bool)
        for place, operand in enumerate(self.operands):
            for other in operand.simpler():
                operands = (*self.operands[:place], other, *self.operands[place + 1 :])
                yield replace(self, operands=operands)


def _remainder(x, y):
    return np.fmod(x, np.where(y == 0, 1, y))


def _quotient(x, y):
    return (x - _remainder(x, y)) // np.where(y == 0, 1, y)


def _infix(symbol, function, **more):
    return Operator(f"({{}} {symbol} {{}})", function, **more)


def _slots(count):
    return ", ".join(["{}"] * count)


TIMES = _infix("*", np.multiply)
MOD = _infix("mod", _remainder, is_defined=lambda _, y: y != 0)
TOTAL_ARITHMETIC = [
    _infix("+", np.add),
    _infix("-", np.subtract),
    TIMES,
    Operator("min({}, {})", np.minimum),
    Operator("max({}, {})", np.maximum),
    Operator("abs({} - {})", lambda x, y: abs(x - y)),
]
PARTIAL_ARITHMETIC = [MOD, _infix("div", _quotient, is_defined=lambda _, y: y != 0)]
EQUAL, UNEQUAL = _infix("=", np.equal, is_bool=True), _infix("!=", np.not_equal, is_bool=True)
AT_MOST = _infix("<=", np.less_equal, is_bool=True)
AT_LEAST = _infix(">=", np.greater_equal, is_bool=True)
COMPARISONS = [EQUAL, UNEQUAL, AT_MOST, AT_LEAST, _infix("<", np.less, is_bool=True)]
NOT = Operator("(not {})", np.logical_not, is_bool=True)
CONNECTIVES = [
    _infix("/\\", np.logical_and, is_bool=True),
    _infix("\\/", np.logical_or, is_bool=True),
    _infix("->", lambda p, q: ~p | q, is_bool=True),
    _infix("<-", lambda p, q: p | ~q, is_bool=True),
    _infix("<->", np.equal, is_bool=True),
    _infix("xor", np.not_equal, is_bool=True),
]
BOOL2INT = Operator("bool2int({})", lambda p: p.astype(np.int64))
FOLDS = {"exists": np.logical_or, "forall": np.logical_and, "xorall": np.logical_xor}


def fold(name, operands):
    function = FOLDS.get(name) or {"min": np.minimum, "max": np.maximum}[name]
    template = f"{name}([{_slots(len(operands))}])"
    return Operator(template, lambda *xs: reduce(function, xs), name in FOLDS)(*operands)


def weighted_sum(weights, terms):
    template = "(" + " + ".join(f"{weight} * {{}}" for weight in weights) + ")"
    return Operator(template, lambda *xs: sum(map(np.multiply, weights, xs)))(*terms)


def power(base, exponent):
    return Operator(f"pow({{}}, {exponent})", lambda x: x**exponent)(base)


def conditional(condition, one, other):
    """The branches must be total."""
    operator = Operator("(if {} then {} else {} endif)", np.where, one.is_bool)
    return operator(condition, one, other)


def element(index, items, first):
    last = first + len(items) - 1
    return Operator(
        f"array1d({first}..{last}, [{_slots(len(items))}])[{{}}]",
        lambda *xs: np.choose(xs[-1] - first, xs[:-1], mode="clip"),
        items[0].is_bool,
        lambda *xs: (first <= xs[-1]) & (xs[-1] <= last),
    )(*items, index)


def member(x, values):
    template = "({} in {{" + ", ".join(map(str, values)) + "}})"
    return Operator(template, lambda xs: np.isin(xs, values), is_bool=True)(x)


def all_different(terms):
    def are_distinct(*xs):
        return reduce(np.logical_and, (x != y for k, x in enumerate(xs) for y in xs[:k]))

    return Operator(f"all_different([{_slots(len(terms))}])", are_distinct, is_bool=True)(*terms)
