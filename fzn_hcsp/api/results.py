"""What a solver hands back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, overload

from fzn_hcsp.api.arguments import is_array, is_collection, is_float
from fzn_hcsp.api.display import MAX_ROWS, table_html
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Constraint,
    Expression,
    check_owner,
    expression,
)
from fzn_hcsp.api.floats import FloatExpression, real
from fzn_hcsp.api.pickling import HoldsFormulas
from fzn_hcsp.model.builder import variable_number
from fzn_hcsp.model.flatten.flattener import Evaluator
from fzn_hcsp.model.flatten.nodes import Node

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import Solution
    from numpy.typing import NDArray

    from fzn_hcsp.model.flatten.float_flattener import FloatEvaluator

Item = TypeVar("Item")
FLOAT_GOAL = -1  # stands for a float objective, as the operand of a goal. No variable has it.


class Status(Enum):
    OPTIMAL = "optimal"  # a solution, proved best
    FEASIBLE = "feasible"  # a solution
    INFEASIBLE = "infeasible"  # proved to have none
    UNKNOWN = "unknown"  # neither was found


class Identities(tuple[Item, ...]):
    """A tuple whose `in` does not use `==`, which would build a constraint."""

    def __contains__(self, wanted: object) -> bool:
        return any(item is wanted for item in self)


class Soft(NamedTuple):
    constraint: BoolExpression
    name: str | None
    weight: int


class SolutionWithFloats(NamedTuple):
    """It stands in for a `Solution`."""

    integers: "Solution"
    floats: list[float]
    numbers: dict[Node, int]  # of the float variables
    objective: float | None

    def value(self, operand: int) -> float | None:
        return self.objective if operand == FLOAT_GOAL else self.integers.value(operand)


class SolutionValues:
    """`operands` may go on to gain variables, beyond the `count` that the solution is for."""

    def __init__(self, operands: dict[Node, int], count: int, solution: "Solution") -> None:
        self.operands, self.count, self.solution = operands, count, solution
        self.evaluator: Evaluator | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return SolutionValues, (self.operands.copy(), self.count, self.solution)

    def value(self, node: Node) -> int:
        if node.op == "existing":
            return self.solution.value(node.data)
        if node.op == "float_test" and node not in self.operands:
            return self.float_evaluator().holds(node)
        if node.op in ("variable", "float_test"):
            operand = self.operands.get(node)
            if operand is None or variable_number(operand) >= self.count:
                raise ValueError("this solution is older than a variable of the expression")
            return self.solution.value(operand)
        self.evaluator = self.evaluator or Evaluator(self.value)
        return self.evaluator.value(node)

    def float_evaluator(self) -> "FloatEvaluator":
        from fzn_hcsp.model.flatten.float_flattener import FloatEvaluator

        return FloatEvaluator(self._float_or_integer)

    def _float_or_integer(self, node: Node) -> float:
        if node.op not in ("float_variable", "float_existing"):
            return self.value(node)
        solution: object = self.solution
        if isinstance(solution, SolutionWithFloats):
            number = node.data if node.op == "float_existing" else solution.numbers.get(node)
            if number is not None:
                return solution.floats[number]
        raise ValueError("this solution is older than a variable of the expression")


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(HoldsFormulas):
    """True if it has a solution."""

    status: Status
    objective: int | None  # this and the next two are floats if the objective is
    objectives: tuple[int, ...] = field(repr=False)  # in lexicographic order
    bound: int | None  # no solution has a better objective
    core: tuple[BoolExpression, ...]  # if infeasible, assumptions that cannot all hold
    statistics: Mapping[str, int | float]
    _owner: str = field(repr=False)
    _values: SolutionValues | None = field(repr=False)
    _soft: Sequence[Soft] = field(repr=False)
    _shown: Sequence[tuple[str, Any]] = field(repr=False)  # the model's own list, which may grow

    @property
    def violated(self) -> tuple[BoolExpression, ...]:
        """The soft constraints that do not hold in the solution."""
        return Identities(x.constraint for x in self._soft if not self.value(x.constraint))

    def __bool__(self) -> bool:
        return self._values is not None

    @overload
    def value(self, item: "NDArray[Any]") -> "NDArray[Any]": ...
    @overload
    def value(self, item: Expression | int) -> int: ...
    @overload
    def value(self, item: FloatExpression) -> float: ...
    @overload
    def value(self, item: Iterable[Any]) -> Any: ...
    def value(self, item: Any) -> Any:
        """The value of an expression, or those of an array, list or dictionary of them."""
        if self._values is None:
            raise ValueError(f"there is no solution: the status is {self.status.name}")
        if isinstance(item, Expression):
            return self._value_of(item, self._values)
        if is_float(item):
            return self._value_of(real(item), self._values)
        if is_array(item):
            from fzn_hcsp.api.arrays import values_of

            return values_of(item, self.value)
        if isinstance(item, Mapping):
            return {key: self.value(x) for key, x in item.items()}
        if is_collection(item):
            return [self.value(x) for x in item]
        return self._value_of(expression(item), self._values)

    def _value_of(self, x: Expression | FloatExpression, values: SolutionValues) -> float:
        check_owner(x, self._owner)
        if x._defined is not None and not values.value(x._defined):
            raise ValueError(f"`{x}` is undefined here: a divisor is 0 or an index out of range")
        if isinstance(x, FloatExpression):
            return values.float_evaluator().value(x._node)
        value = values.value(x._node)
        return bool(value) if isinstance(x, BoolExpression) else value

    def _repr_html_(self) -> str:
        heading = [self.status.name]
        heading += [f"objective {', '.join(map(str, self.objectives))}"] * bool(self.objectives)
        heading += [f"bound {self.bound}"] * (self.bound is not None)
        heading.append(f"{self.statistics['seconds']:.2f} s")
        rows: list[tuple[str, object]] = [("in the core", x) for x in self.core]
        if self:
            broken = (x for x in self._soft if not self.value(x.constraint))
            rows += [(f"violated, at {x.weight}", labelled(x.constraint, x.name)) for x in broken]
        shown = self._shown if self else ()
        total = len(rows) + len(shown)
        rows += [(name, self._text_of(x)) for name, x in shown[:MAX_ROWS]]
        return table_html(" · ".join(heading), rows[:MAX_ROWS], total - MAX_ROWS)

    def _text_of(self, item: Any) -> str:
        try:
            return str(self.value(item))
        except ValueError:
            return "(newer than this solution)"


def labelled(constraint: Constraint, name: str | None) -> str:
    return f"{name}: {constraint}" if name else str(constraint)


@dataclass(frozen=True, eq=False, kw_only=True)
class ConstraintSet(HoldsFormulas):
    constraints: tuple[Constraint, ...]  # as they were passed to `Model.add`, or assumed
    lines: tuple[int, ...]  # of the FlatZinc file
    _texts: tuple[str, ...] = field(repr=False)

    def __str__(self) -> str:
        return "\n  ".join([self._heading(), *self._texts])

    def _repr_html_(self) -> str:
        return table_html(self._heading(), ([text] for text in self._texts))

    def _heading(self) -> str:
        raise NotImplementedError


class Explanation(ConstraintSet):
    """Constraints that have no solution together, but have one if any is left out."""

    def _heading(self) -> str:
        if not self._texts:
            return "The domains alone leave no solution."
        return "These constraints cannot all hold:"


class Repair(ConstraintSet):
    """Constraints without which the model has a solution."""

    def _heading(self) -> str:
        return "There is a solution without:"


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(HoldsFormulas):
    """Its constraints and the facts that it uses imply those that it derives, or, if there are
    none, a contradiction. A fact is a condition on one variable."""

    constraints: tuple[Constraint, ...]  # as they were passed to `Model.add`
    lines: tuple[int, ...]  # of the FlatZinc file
    uses: tuple[BoolExpression, ...]
    derives: tuple[BoolExpression, ...]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return table_html("Step", [[self]])


class StepList(tuple[Step, ...]):
    def _repr_html_(self) -> str:
        return table_html("Why there is no solution:", ([step] for step in self))
