"""What runs once for each operator of a model, compiled. `expressions` gives it its meaning."""

from numbers import Integral
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.fzn_hcsp.model.flatten.nodes import Node, number, untrack
from cython.cimports.fzn_hcsp.native import MAX_VALUE, i32

if TYPE_CHECKING:
    from collections.abc import Callable

MAX_DEFERRED = cython.declare(i32, 32)
MAX_INTEGERS = cython.declare(i32, 1024)
_LEAST, _MOST = -MAX_VALUE, MAX_VALUE  # as Python's integers


@cython.cclass
class FormulaFields:
    """They lead only to earlier formulas and to plain data, so they are part of no cycle.

    A small formula that an operator made gets its node only when asked, since most are never.
    """

    _owner = cython.declare(object, visibility="readonly")  # its model's key; None if it has none
    _defined: Node | None = cython.declare(Node, visibility="public")  # None if it always is
    node: Node | None
    origin: object  # a BinaryOperator of the next two, or else its form and parts
    left: "FormulaFields | None"
    right: "FormulaFields | None"
    deferred: i32  # at least the nodes that are yet to be made for it, counting repeats

    def __init__(
        self,
        node: Node,
        owner: object,
        form: str,
        parts: tuple[Any, ...] = (),
        defined: Node | None = None,
    ) -> None:
        """`owner` is a model or its key."""
        self.node, self.origin, self._defined = node, (form, parts), defined
        self._owner = owner if type(owner) is str else getattr(owner, "_key", owner)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._node, self._owner, self._form, self._parts, self._defined)

    @property
    def _node(self) -> Node:
        return _node_of(self, True)

    @property
    def _form(self) -> str:
        """Its text, with `{}` for each part if there are any."""
        if self.left is None:
            return cython.cast(str, cython.cast(tuple, self.origin)[0])
        return cython.cast(BinaryOperator, self.origin).form

    @property
    def _parts(self) -> tuple[Any, ...]:
        """Formulas, and lists of them."""
        if self.left is None:
            return cython.cast(tuple, cython.cast(tuple, self.origin)[1])
        return self.left, self.right

    def _passing_node(self) -> Node:
        """Like `_node`, but what has to be made for it is not kept, and so is not shared."""
        return _node_of(self, False)


@cython.cfunc
def _node_of(formula: FormulaFields, keeps: bool) -> Node:
    if formula.node is not None:
        return formula.node
    assert formula.left is not None and formula.right is not None
    build = cython.cast(BinaryOperator, formula.origin).build
    node: Node = build(_node_of(formula.left, keeps), _node_of(formula.right, keeps))
    if keeps:
        formula.node, formula.deferred = node, 0
    return node


@cython.final
@cython.no_gc
@cython.cclass
class Added:
    """A constraint of a model."""

    constraint: Any = cython.declare(object, visibility="readonly")
    name: Any = cython.declare(object, visibility="readonly")

    def __init__(self, constraint: FormulaFields, name: object) -> None:
        self.constraint, self.name = constraint, name

    def __reduce__(self) -> tuple[object, ...]:
        return Added, (self.constraint, self.name)


@cython.final
@cython.cclass
class BinaryOperator:
    """Applies itself to two defined formulas of one model, or integers. `general` does the rest."""

    kind: Any  # of the result
    operand_kind: type
    integer_kind: Any  # what an integer becomes; None if it is no operand
    form: str
    build: "Callable[[Node, Node], Node]"
    general: "Callable[[Any, Any], Any]"
    integers: dict[int, FormulaFields]  # the first ones that it met

    def __init__(
        self,
        kinds: tuple[Any, Any, Any],
        symbol: str,
        build: "Callable[[Node, Node], Node]",
        general: "Callable[[Any, Any], Any]",
    ) -> None:
        self.kind, self.operand_kind, self.integer_kind = kinds
        self.form, self.build, self.general = f"({{}} {symbol} {{}})", build, general
        self.integers = {}

    def apply(self, left: object, right: object) -> Any:
        x, y = self._operand(left), self._operand(right)
        if x is None or y is None:
            return self.general(left, right)
        owner = y._owner if x._owner is None else x._owner
        if y._owner is not owner and y._owner is not None:
            return self.general(left, right)
        made: FormulaFields = FormulaFields.__new__(self.kind)
        untrack(made)
        made._owner, made.origin, made.left, made.right = owner, self, x, y
        made.deferred = x.deferred + y.deferred + 1
        if made.deferred > MAX_DEFERRED:
            _node_of(made, True)
        return made

    @cython.cfunc
    def _operand(self, value: Any) -> FormulaFields | None:
        if type(value) is not int:
            if isinstance(value, FormulaFields):
                formula: FormulaFields = value
                is_plain: bool = formula._defined is None and isinstance(value, self.operand_kind)
                return formula if is_plain else None
            if isinstance(value, bool) or not isinstance(value, Integral):
                return None
            value = int(value)
        made = self.integers.get(value)
        if made is None and self.integer_kind is not None and _LEAST <= value <= _MOST:
            made = self.integer_kind(number(value), None, str(value))
            if len(self.integers) < MAX_INTEGERS:
                self.integers[value] = made
        return made
