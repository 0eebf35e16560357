"""Nested expressions, as the library and SMT-LIB state them. `flattener` makes a model of them.

A Boolean is an integer that is 0 or 1. Every function is total, so a definition excludes nothing.
"""

from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

from fzn_hcsp.model.value_sets import Ranges


class Node:
    """Nodes may be shared, and are compared by identity. The functions below give each `data`."""

    __slots__ = ("op", "children", "data")

    def __init__(self, op: str, children: Iterable["Node"] = (), data: Any = None) -> None:
        self.op = op
        self.children = tuple(children)
        self.data = data


def number(value: int) -> Node:
    return Node("number", (), value)


def variable(domain: Ranges) -> Node:
    return Node("variable", (), domain)


def existing(operand: int) -> Node:
    """An operand of the model that the flattener starts from."""
    return Node("existing", (), operand)


def weighted_sum(weights: Sequence[int], terms: Iterable[Node]) -> Node:
    return Node("sum", terms, weights)


def total(*terms: Node) -> Node:
    return weighted_sum((1,) * len(terms), terms)


def scaled(factor: int, x: Node) -> Node:
    return weighted_sum((factor,), (x,))


def difference(x: Node, y: Node) -> Node:
    return weighted_sum((1, -1), (x, y))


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


def member(x: Node, values: Ranges) -> Node:
    return Node("in", (x,), values)


def equal(x: Node, y: Node) -> Node:
    return member(difference(x, y), ((0, 0),))


def unequal(x: Node, y: Node) -> Node:
    return negation(equal(x, y))


def at_most(x: Node, y: Node) -> Node:
    return member(difference(x, y), ((-inf, 0),))


def less(x: Node, y: Node) -> Node:
    return member(difference(x, y), ((-inf, -1),))


def negation(p: Node) -> Node:
    return p.children[0] if p.op == "not" else Node("not", (p,))


def any_of(*ps: Node) -> Node:
    return Node("or", ps)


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


ZERO = number(0)
ONE = number(1)
