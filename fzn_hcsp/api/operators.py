"""What runs once for each operator of a model, compiled. `expressions` gives it its meaning."""

from numbers import Integral
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.fzn_hcsp.model.flatten.nodes import Node, number, untrack
from cython.cimports.fzn_hcsp.native import MAX_VALUE

if TYPE_CHECKING:
    from collections.abc import Callable

MAX_INTEGERS = cython.declare(cython.int, 1024)
_LEAST = cython.declare(object, -MAX_VALUE)
_MOST = cython.declare(object, MAX_VALUE)


@cython.cclass
class FormulaFields:
    """They lead only to earlier formulas and to plain data, so they are part of no cycle."""

    _node = cython.declare(Node, visibility="readonly")
    _owner = cython.declare(object, visibility="readonly")  # its model's key; None if it has none
    _form = cython.declare(str, visibility="readonly")  # its text, with `{}` for each part
    _parts = cython.declare(tuple, visibility="readonly")  # formulas, and lists of them
    _defined = cython.declare(Node, visibility="public")  # when it has a value; None if always

    def __init__(
        self,
        node: Node,
        owner: object,
        form: str,
        parts: tuple[Any, ...] = (),
        defined: Node | None = None,
    ) -> None:
        """`owner` is a model or its key."""
        self._node, self._owner = node, getattr(owner, "_key", owner)
        self._form, self._parts, self._defined = form, parts, defined

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._node, self._owner, self._form, self._parts, self._defined)


@cython.final
@cython.no_gc
@cython.cclass
class Added:
    """A constraint of a model."""

    constraint = cython.declare(FormulaFields, visibility="readonly")
    name = cython.declare(object, visibility="readonly")

    def __init__(self, constraint: FormulaFields, name: object) -> None:
        self.constraint, self.name = constraint, name

    def __reduce__(self) -> tuple[object, ...]:
        return Added, (self.constraint, self.name)


@cython.final
@cython.cclass
class BinaryOperator:
    """Applies itself to two defined formulas of one model, or integers. `general` does the rest."""

    kind: type  # of the result
    operand_kind: type
    integer_kind: object  # what an integer becomes; None if it is no operand
    form: str
    build: object
    general: object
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
        parts = x, y
        untrack(parts)
        return _make(self.kind, self.build(x._node, y._node), owner, self.form, parts)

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
            made = _make(self.integer_kind, number(value), None, str(value), ())
            if len(self.integers) < MAX_INTEGERS:
                self.integers[value] = made
        return made


@cython.cfunc
def _make(kind: Any, node: Node, owner: object, form: str, parts: tuple[Any, ...]) -> FormulaFields:
    made: FormulaFields = FormulaFields.__new__(kind)
    made._node, made._owner, made._form, made._parts = node, owner, form, parts
    untrack(made)
    return made
