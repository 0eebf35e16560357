"""Python's operators, as formulas of floats."""

from collections.abc import Callable
from math import isfinite
from typing import Any, SupportsFloat

from fzn_hcsp.api.arguments import described, is_array, is_float, leaves, plain
from fzn_hcsp.api.expressions import BoolExpression, Expression, Formula, derive, expression
from fzn_hcsp.model.flatten import float_nodes
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.nodes import Node


def _operator(symbol: str, is_reflected: bool = False) -> Callable[[Any, object], Any]:
    if is_reflected:
        return lambda self, other: operate(symbol, other, self)
    return lambda self, other: operate(symbol, self, other)


def _function(name: str, builtin: str = "") -> Callable[["FloatExpression"], "FloatExpression"]:
    def apply(x: "FloatExpression") -> "FloatExpression":
        node = float_nodes.function(builtin or name, x._node)
        return derive(FloatExpression, node, f"{name}({{}})", x)

    return apply


class FloatExpression(Formula):
    """A float variable, or a function of floats and integers. Its methods have NumPy's names."""

    __slots__ = ()
    __array_priority__ = 100
    _is_float = True

    def __hash__(self) -> int:
        return id(self)

    def __neg__(self) -> "FloatExpression":
        return derive(FloatExpression, f.scaled(-1, self._node), "(-{})", self)

    __add__, __radd__ = _operator("+"), _operator("+", True)
    __sub__, __rsub__ = _operator("-"), _operator("-", True)
    __mul__, __rmul__ = _operator("*"), _operator("*", True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", True)
    __pow__, __rpow__ = _operator("**"), _operator("**", True)
    __eq__, __ne__ = _operator("=="), _operator("!=")
    __le__, __lt__, __ge__, __gt__ = map(_operator, ("<=", "<", ">=", ">"))
    __abs__, sqrt, exp = map(_function, ("abs", "sqrt", "exp"))
    log, log2, log10 = _function("log", "ln"), _function("log2"), _function("log10")
    sin, cos, tan, sinh, cosh, tanh = map(_function, ("sin", "cos", "tan", "sinh", "cosh", "tanh"))
    arcsin, arccos, arctan = (_function(f"arc{x}", f"a{x}") for x in ("sin", "cos", "tan"))
    arcsinh, arccosh, arctanh = (_function(f"arc{x}h", f"a{x}h") for x in ("sin", "cos", "tan"))


FloatLike = FloatExpression | Expression | SupportsFloat


def real(value: object) -> FloatExpression:
    if isinstance(value := plain(value), FloatExpression):
        return value
    if isinstance(value, float) and not isfinite(value):
        raise ValueError(f"expected a finite number, not {described(value)}")
    if isinstance(value, float | int):
        return FloatExpression(f.number(float(value)), None, repr(value))
    x = expression(value)
    return derive(FloatExpression, float_nodes.conversion(x._node), "{}", x)


def has_floats(items: list[Any]) -> bool:
    return any(map(is_float, items))


def reals(values: object) -> list[FloatExpression]:
    return [real(value) for value in leaves(values)]


def operate(symbol: str, left: object, right: object) -> Any:
    if is_array(left) or is_array(right):
        return Expression._elementwise(lambda x, y: operate(symbol, x, y), left, right)
    x, y = real(left), real(right)
    kind = FloatExpression if symbol in ARITHMETIC else BoolExpression
    if symbol == "/" and y._node.op == "number" and not y._node.data:
        raise ZeroDivisionError(f"`{x} / 0` has no value")
    build = ARITHMETIC.get(symbol) or COMPARISONS[symbol]
    return derive(kind, build(x._node, y._node), f"({{}} {symbol} {{}})", x, y)


def _product(x: Node, y: Node) -> Node:
    if "number" in (x.op, y.op):
        return f.product(x, y)
    return float_nodes.function("times", x, y)


def _quotient(x: Node, y: Node) -> Node:
    return f.scaled(1 / y.data, x) if y.op == "number" else float_nodes.function("div", x, y)


def _test(comparison: str, is_reversed: bool = False) -> Callable[[Node, Node], Node]:
    if is_reversed:
        return lambda x, y: float_nodes.test(f.difference(y, x), comparison)
    return lambda x, y: float_nodes.test(f.difference(x, y), comparison)


ARITHMETIC: dict[str, Callable[[Node, Node], Node]] = {
    "+": f.plus,
    "-": f.difference,
    "*": _product,
    "/": _quotient,
    "**": lambda x, y: float_nodes.function("pow", x, y),
}
COMPARISONS = {
    "==": _test("eq"),
    "!=": _test("ne"),
    "<=": _test("le"),
    "<": _test("lt"),
    ">=": _test("le", True),
    ">": _test("lt", True),
}
