"""What a solver hands back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, TypeVar, overload

from fzn_hcsp.api.arguments import is_array, is_collection
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Constraint,
    Expression,
    check_owner,
    expression,
)
from fzn_hcsp.model.flatten.flattener import Evaluator

if TYPE_CHECKING:
    from numpy.typing import NDArray

Item = TypeVar("Item")


class Status(Enum):
    OPTIMAL = "optimal"  # a solution, proved best
    FEASIBLE = "feasible"  # a solution
    INFEASIBLE = "infeasible"  # proved to have none
    UNKNOWN = "unknown"  # neither was found


class Identities(tuple[Item, ...]):
    """A tuple whose `in` does not use `==`, which would build a constraint."""

    def __contains__(self, wanted: object) -> bool:
        return any(item is wanted for item in self)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """True if it has a solution."""

    status: Status
    objective: int | None
    bound: int | None  # no solution has a better objective
    core: tuple[BoolExpression, ...]  # if infeasible, assumptions that cannot all hold
    statistics: Mapping[str, int | float]
    _model: object = field(repr=False)
    _values: Evaluator | None = field(repr=False)

    def __bool__(self) -> bool:
        return self._values is not None

    @overload
    def value(self, item: "NDArray[Any]") -> "NDArray[Any]": ...
    @overload
    def value(self, item: Expression | int) -> int: ...
    @overload
    def value(self, item: Iterable[Any]) -> Any: ...
    def value(self, item: Any) -> Any:
        """The value of an expression, or those of an array, list or dictionary of them."""
        if self._values is None:
            raise ValueError(f"there is no solution: the status is {self.status.name}")
        if is_array(item):
            from fzn_hcsp.api.arrays import values_of

            return values_of(item, self.value)
        if isinstance(item, Mapping):
            return {key: self.value(x) for key, x in item.items()}
        if is_collection(item):
            return [self.value(x) for x in item]
        x = expression(item)
        check_owner(x, self._model)
        if x._defined is not None and not self._values.value(x._defined):
            raise ValueError(f"`{x}` is undefined here: a divisor is 0 or an index out of range")
        value = self._values.value(x._node)
        return bool(value) if isinstance(x, BoolExpression) else value


@dataclass(frozen=True, eq=False, kw_only=True)
class Explanation:
    """Constraints that have no solution together, but have one if any is left out."""

    constraints: tuple[Constraint, ...]  # as they were passed to `Model.add`
    lines: tuple[int, ...]  # of the FlatZinc file
    _texts: tuple[str, ...] = field(repr=False)

    def __str__(self) -> str:
        if not self._texts:
            return "The domains alone leave no solution."
        return "\n  ".join(["These constraints cannot all hold:", *self._texts])


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    """Its constraints and the facts that it uses imply those that it derives, or, if there are
    none, a contradiction. A fact is a condition on one variable."""

    constraints: tuple[Constraint, ...]  # as they were passed to `Model.add`
    lines: tuple[int, ...]  # of the FlatZinc file
    uses: tuple[BoolExpression, ...]
    derives: tuple[BoolExpression, ...]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text
