"""Nested expressions of floats. Their sums and numbers are those of `nodes`, with floats for data.

Only a `test` may be part of an integer formula. Unlike theirs, these functions need not be total.
"""

from fzn_hcsp.model.flatten.nodes import Node


def variable(lo: float, hi: float) -> Node:
    return Node("float_variable", (), (lo, hi))


def existing(number: int) -> Node:
    """A float variable of the model that the flattener starts from."""
    return Node("float_existing", (), number)


def conversion(integer: Node) -> Node:
    return Node("float_conversion", (integer,))


def function(name: str, *arguments: Node) -> Node:
    """The name is that of a `FloatFunction`."""
    return Node("float_function", arguments, name)


def element(index: Node, *items: Node) -> Node:
    """`index` is an integer that counts from 0, and is never out of range."""
    return Node("float_element", (index, *items))


def test(x: Node, comparison: str) -> Node:
    """A Boolean: whether it compares so with zero, by eq, ne, le or lt."""
    return Node("float_test", (x,), comparison)
