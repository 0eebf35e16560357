"""Python's operators, as formulas."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NoReturn, SupportsIndex, TypeVar

from fzn_hcsp.api.arguments import described, integer, is_array, is_float, leaves, plain, value_set
from fzn_hcsp.api.operators import BinaryOperator, FormulaFields
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.nodes import Node
from fzn_hcsp.model.value_sets import Ranges

MAX_SHOWN = 12  # levels of nesting, and items of a list, in an expression's text
Made = TypeVar("Made", bound="Formula")


class Formula(FormulaFields):
    """What constraints and expressions share."""

    __slots__ = ()

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"`{self}` has no truth value until it is solved. Pass constraints to Model.add; write "
            "&, | and ~ for and, or and not, (a <= x) & (x <= b) for a <= x <= b, and use "
            "fzn_hcsp's minimum, maximum, all_of and any_of for Python's min, max, all and any"
        )

    def __repr__(self) -> str:
        text = _text(self, MAX_SHOWN, [200])
        return text[1:-1] if self._parts and self._form.startswith("(") else text


class Constraint(Formula):
    """Something that `Model.add` takes."""

    __slots__ = ()


class Expression(Formula):
    """An integer variable, or an integer function of some."""

    __slots__ = ()
    __array_priority__ = 100  # NumPy leaves its operators with an expression to those below
    _elementwise: ClassVar[Callable[..., Any]]  # set by the package: arrays are built on this class
    _with_floats: ClassVar[Callable[[str, object, object], Any]]  # and so are floats

    def __hash__(self) -> int:
        return id(self)

    def __add__(self, other: "IntegerLike") -> "Expression":
        return _plus(self, other)

    def __radd__(self, other: "IntegerLike") -> "Expression":
        if type(other) is int and other == 0:  # how `sum` starts
            return self
        return _plus(other, self)

    def __sub__(self, other: "IntegerLike") -> "Expression":
        return _minus(self, other)

    def __rsub__(self, other: "IntegerLike") -> "Expression":
        return _minus(other, self)

    def __mul__(self, other: "IntegerLike") -> "Expression":
        return _times(self, other)

    def __rmul__(self, other: "IntegerLike") -> "Expression":
        return _times(other, self)

    def __floordiv__(self, other: "IntegerLike") -> "Expression":
        return _divide("//", self, other)

    def __rfloordiv__(self, other: "IntegerLike") -> "Expression":
        return _divide("//", other, self)

    def __mod__(self, other: "IntegerLike") -> "Expression":
        return _divide("%", self, other)

    def __rmod__(self, other: "IntegerLike") -> "Expression":
        return _divide("%", other, self)

    def __truediv__(self, other: object) -> Any:
        return Expression._with_floats("/", self, other)

    def __rtruediv__(self, other: object) -> Any:
        return Expression._with_floats("/", other, self)

    def __pow__(self, exponent: SupportsIndex) -> "Expression":
        count = integer(exponent)
        if not 0 <= count <= 60:
            raise ValueError(f"an exponent must lie within 0..60, not {count}")
        node = f.ONE
        for _ in range(count):
            node = f.product(node, self._node)
        return derive(Expression, node, f"({{}} ** {count})", self)

    def __neg__(self) -> "Expression":
        return derive(Expression, f.scaled(-1, self._node), "(-{})", self)

    def __abs__(self) -> "Expression":
        return derive(Expression, f.absolute(self._node), "abs({})", self)

    def __eq__(self, other: "IntegerLike | float") -> "BoolExpression":  # type: ignore[override]
        return _equal(self, other)

    def __ne__(self, other: "IntegerLike | float") -> "BoolExpression":  # type: ignore[override]
        return _unequal(self, other)

    def __le__(self, other: "IntegerLike | float") -> "BoolExpression":
        return _at_most(self, other)

    def __lt__(self, other: "IntegerLike | float") -> "BoolExpression":
        return _less(self, other)

    def __ge__(self, other: "IntegerLike | float") -> "BoolExpression":
        return _at_least(self, other)

    def __gt__(self, other: "IntegerLike | float") -> "BoolExpression":
        return _greater(self, other)

    def is_in(self, values: Iterable[SupportsIndex]) -> "BoolExpression":
        """That it is one of the integers. Python's `in` cannot give a condition."""
        return membership(self, value_set(values))


class BoolExpression(Expression, Constraint):
    """A Boolean variable or a condition. In arithmetic it is 0 or 1."""

    __slots__ = ()

    def __invert__(self) -> "BoolExpression":
        return BoolExpression(f.negation(self._node), self._owner, "~{}", (self,))

    def __and__(self, other: "Condition") -> "BoolExpression":
        return _and(self, other)

    def __or__(self, other: "Condition") -> "BoolExpression":
        return _or(self, other)

    def __xor__(self, other: "Condition") -> "BoolExpression":
        return _xor(self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def implies(self, other: "Condition") -> "BoolExpression":
        return _implies(self, other)


IntegerLike = Expression | SupportsIndex
Condition = BoolExpression | bool


def expression(value: object) -> Expression:
    if isinstance(value, Expression) or isinstance(value := plain(value), Expression):
        return value
    kind = BoolExpression if isinstance(value, bool) else Expression
    return kind(f.number(integer(value)), None, str(value))


def expressions(values: object) -> list[Expression]:
    return [expression(value) for value in leaves(values)]


def condition(value: object) -> BoolExpression:
    if isinstance(value, BoolExpression):
        return value
    found = expression(value) if isinstance(plain(value), Expression | Constraint | bool) else value
    if not isinstance(found, BoolExpression):
        raise TypeError(f"expected a condition, such as (x == 1), not {described(value)}")
    return found


def nodes(items: Iterable[Formula]) -> list[Node]:
    return [item._node for item in items]


def derive(
    kind: type[Made],
    node: Node,
    form: str,
    *parts: Formula | Sequence[Formula],
    defined: Node | None = None,
) -> Made:
    """What has an undefined part is undefined too, unless it is a constraint: then it is false."""
    owned, needs = None, [] if defined is None else [defined]
    for part in parts:
        for x in (part,) if isinstance(part, Formula) else part:
            if x._defined is not None:
                needs.append(x._defined)
            if owned is None or owned._owner is None:
                owned = x
            elif x._owner is not None and x._owner != owned._owner:
                raise ValueError(f"`{owned}` and `{x}` belong to different models")
    if needs:
        defined = f.all_of(*needs)
        if issubclass(kind, Constraint):
            node, defined = f.all_of(defined, node), None
    return kind(node, None if owned is None else owned._owner, form, parts, defined)


def membership(x: Expression, values: Ranges) -> BoolExpression:
    shown = [str(lo) if lo == hi else f"{lo}..{hi}" for lo, hi in values[:MAX_SHOWN]]
    text = ", ".join(shown + ["..."] * (len(values) > MAX_SHOWN))
    return derive(BoolExpression, f.member(x._node, values), f"({{}} in {{{{{text}}}}})", x)


def check_owner(formula: Formula, owner: object) -> None:
    """`owner` is a model or its key."""
    if formula._owner is not None and formula._owner != getattr(owner, "_key", owner):
        raise ValueError(f"`{formula}` belongs to another model")


def _binary(
    kind: type[Made], build: Callable[[Node, Node], Node], symbol: str, is_logical: bool = False
) -> Callable[[object, object], Made]:
    convert = condition if is_logical else expression

    def general(left: object, right: object) -> Made:
        if is_array(left) or is_array(right):
            return _broadcast(apply, left, right)
        if not is_logical and (is_float(left) or is_float(right)):
            made: Made = Expression._with_floats(symbol, left, right)
            return made
        x, y = convert(left), convert(right)
        return derive(kind, build(x._node, y._node), f"({{}} {symbol} {{}})", x, y)

    kinds = (kind, BoolExpression, None) if is_logical else (kind, Expression, Expression)
    apply: Callable[[object, object], Made] = BinaryOperator(kinds, symbol, build, general).apply
    return apply


def _divide(symbol: str, left: object, right: object) -> Expression:
    def apply(left: object, right: object) -> Expression:
        x, y = expression(left), expression(right)
        divisor, defined = y._node, None
        if divisor.op != "number":
            is_zero = f.equal(divisor, f.ZERO)
            divisor, defined = f.total(divisor, is_zero), f.negation(is_zero)
        elif divisor.data == 0:
            raise ZeroDivisionError(f"`{x} {symbol} 0` has no value")
        node = f.floor_division(x._node, divisor)[symbol == "%"]
        return derive(Expression, node, f"({{}} {symbol} {{}})", x, y, defined=defined)

    return _broadcast(apply, left, right)


def _broadcast(apply: Callable[[object, object], Made], left: object, right: object) -> Made:
    if not (is_array(left) or is_array(right)):
        return apply(left, right)
    made: Made = Expression._elementwise(apply, left, right)
    return made


def _text(item: Formula | list[Expression], depth: int, budget: list[int]) -> str:
    """`budget` counts down the parts that may still be shown: shared ones could be countless."""
    if not isinstance(item, list) and not item._parts:
        return item._form
    budget[0] -= 1
    if depth == 0 or budget[0] < 0:
        return "..."
    if isinstance(item, list):
        shown = [_text(x, depth - 1, budget) for x in item[:MAX_SHOWN]]
        return f"[{', '.join(shown + ['...'] * (len(item) > MAX_SHOWN))}]"
    return item._form.format(*(_text(part, depth - 1, budget) for part in item._parts))


_plus = _binary(Expression, f.plus, "+")
_minus = _binary(Expression, f.difference, "-")
_times = _binary(Expression, f.product, "*")
_equal = _binary(BoolExpression, f.equal, "==")
_unequal = _binary(BoolExpression, f.unequal, "!=")
_at_most = _binary(BoolExpression, f.at_most, "<=")
_less = _binary(BoolExpression, f.less, "<")
_at_least = _binary(BoolExpression, f.at_least, ">=")
_greater = _binary(BoolExpression, f.greater, ">")
_and = _binary(BoolExpression, f.all_of, "&", is_logical=True)
_or = _binary(BoolExpression, f.any_of, "|", is_logical=True)
_xor = _binary(BoolExpression, f.unequal, "^", is_logical=True)
_implies = _binary(BoolExpression, f.implication, "implies", is_logical=True)
# For arrays, which need not go through the methods above for each item.
BY_UFUNC = {
    "add": _plus,
    "subtract": _minus,
    "multiply": _times,
    "equal": _equal,
    "not_equal": _unequal,
    "less_equal": _at_most,
    "less": _less,
    "greater_equal": _at_least,
    "greater": _greater,
}
