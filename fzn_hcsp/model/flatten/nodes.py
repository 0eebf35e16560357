"""Nested expressions, as the library and SMT-LIB state them. `flattener` makes a model of them.

A Boolean is an integer that is 0 or 1. Every function is total, so a definition excludes nothing.
"""

import os
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

import cython
from cython.cimports.fzn_hcsp.model.flatten.nodes import untrack
from cython.cimports.fzn_hcsp.native import i64, u64

from fzn_hcsp.model.value_sets import Ranges

_ONLY_ZERO = cython.declare(tuple, ((0, 0),))
_UP_TO_ZERO = cython.declare(tuple, ((-inf, 0),))
_BELOW_ZERO = cython.declare(tuple, ((-inf, -1),))
_SMALL_FACTORS = cython.declare(dict, {factor: (factor,) for factor in range(-128, 128)})
_HASH_MASK = cython.declare(u64, (1 << 61) - 1)
_next_serial = cython.declare(u64)


@cython.no_gc
@cython.cclass
class Node:
    """Nodes may be shared. One equals only itself and its copies, such as those from a pickle.

    The functions below give each `data`.
    """

    op: str
    children: tuple["Node", ...]
    data: Any
    serial: u64  # each process counts on from a random number
    operand: i64  # of a variable, as a `SumReader` has noted it: a look-up would miss the cache
    noted_by: i64  # the number of that reader, or 0

    def __init__(self, op: str, children: Iterable["Node"] = (), data: Any = None) -> None:
        _fill(self, op, tuple(children), data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.serial == cython.cast(Node, other).serial

    def __hash__(self) -> int:
        return self.serial & _HASH_MASK

    def __reduce__(self) -> tuple[object, ...]:
        return _copy, (self.op, self.children, self.data, self.serial)


@cython.cfunc
def _fill(node: Node, op: str, children: tuple[Node, ...], data: object) -> Node:
    global _next_serial
    _next_serial += 1
    untrack(children)
    node.op, node.children, node.data, node.serial = op, children, data, _next_serial
    return node


@cython.cfunc
def _new(op: str, children: tuple[Node, ...], data: object) -> Node:
    return _fill(Node.__new__(Node), op, children, data)


def _copy(op: str, children: tuple[Node, ...], data: object, serial: u64) -> Node:
    node = _new(op, children, data)
    node.serial = serial
    return node


def _draw_serial() -> None:
    global _next_serial
    _next_serial = int.from_bytes(os.urandom(8))


def number(value: object) -> Node:
    return _new("number", (), value)


def variable(domain: Ranges) -> Node:
    return Node("variable", (), domain)


def existing(operand: int) -> Node:
    """An operand of the model that the flattener starts from."""
    return Node("existing", (), operand)


def weighted_sum(weights: Sequence[int], terms: Iterable[Node]) -> Node:
    return Node("sum", terms, weights)


def total(*terms: Node) -> Node:
    return weighted_sum((1,) * len(terms), terms)


def plus(x: Node, y: Node) -> Node:
    return _new("sum", (x, y), (1, 1))


@cython.ccall
def scaled(factor: object, x: Node) -> Node:
    return _new("sum", (x,), _SMALL_FACTORS.get(factor) or (factor,))


@cython.ccall
def difference(x: Node, y: Node) -> Node:
    return _new("sum", (x, y), (1, -1))


def product(x: Node, y: Node) -> Node:
    if y.op == "number":
        x, y = y, x
    return scaled(x.data, y) if x.op == "number" else Node("times", (x, y))


def floor_division(x: Node, y: Node) -> tuple[Node, Node]:
    """The quotient and the remainder, as in Python. `y` is never 0."""
    quotient, remainder = Node("div", (x, y)), Node("mod", (x, y))  # these truncate
    was_rounded_up = any_of(
        all_of(less(remainder, ZERO), less(ZERO, y)), all_of(less(ZERO, remainder), less(y, ZERO))
    )
    return difference(quotient, was_rounded_up), total(remainder, product(was_rounded_up, y))


def absolute(x: Node) -> Node:
    return Node("abs", (x,))


def maximum(*terms: Node) -> Node:
    return Node("max", terms)


def minimum(*terms: Node) -> Node:
    return scaled(-1, maximum(*(scaled(-1, x) for x in terms)))


def element(index: Node, *items: Node) -> Node:
    """`index` counts from 0, and is never out of range."""
    return Node("element", (index, *items))


def if_then_else(condition: Node, then: Node, otherwise: Node) -> Node:
    return element(condition, otherwise, then)


@cython.ccall
def member(x: Node, values: Ranges) -> Node:
    return _new("in", (x,), values)


def equal(x: Node, y: Node) -> Node:
    return member(difference(x, y), _ONLY_ZERO)


def unequal(x: Node, y: Node) -> Node:
    return negation(equal(x, y))


def at_most(x: Node, y: Node) -> Node:
    return member(difference(x, y), _UP_TO_ZERO)


def less(x: Node, y: Node) -> Node:
    return member(difference(x, y), _BELOW_ZERO)


def at_least(x: Node, y: Node) -> Node:
    return member(difference(y, x), _UP_TO_ZERO)


def greater(x: Node, y: Node) -> Node:
    return member(difference(y, x), _BELOW_ZERO)


def negation(p: Node) -> Node:
    return p.children[0] if p.op == "not" else _new("not", (p,), None)


def any_of(*ps: Node) -> Node:
    return _new("or", ps, None)


def all_of(*ps: Node) -> Node:
    return negation(any_of(*map(negation, ps)))


def implication(p: Node, q: Node) -> Node:
    return any_of(negation(p), q)


def choice(condition: Node, then: Node, otherwise: Node) -> Node:
    """`if_then_else` for Booleans."""
    return all_of(implication(condition, then), any_of(condition, otherwise))


def all_different(*terms: Node) -> Node:
    return Node("all_different", terms)


def native(name: str, *arguments: Iterable[Node]) -> Node:
    """A relation of the builder's. It can be required, but has no value."""
    return Node("native", (), (name, [tuple(argument) for argument in arguments]))


def global_(define: Callable[..., Node], post: Callable[..., Node] | None, *arguments: Any) -> Node:
    """A global constraint or function, which is expanded once the domains are known.

    Each of the two is called with a function from a node to its domain, and then the arguments.
    `define` gives its value, with no new variable. `post` gives what to require so that it holds,
    which may be native and have variables of its own. Without it, the definition is required.
    """
    return Node("global", (), (define, post, arguments))


def enforced(p: Node, comparison: Node) -> Node:
    """`p` implies an `at_most` or an `equal`, which gets no Boolean. It can only be required."""
    return Node("enforced", (p, comparison))


_draw_serial()
os.register_at_fork(after_in_child=_draw_serial)
ZERO = number(0)
ONE = number(1)
