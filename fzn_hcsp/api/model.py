"""A model as the user states it."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex, TypeVar

from fzn_hcsp.api.arguments import integer, leaves
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Constraint,
    Expression,
    IntegerLike,
    check_owner,
    condition,
    expression,
)
from fzn_hcsp.api.results import Identities
from fzn_hcsp.formats.output import SetOutput
from fzn_hcsp.formats.source import read_model
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN
from fzn_hcsp.model.plan import Output
from fzn_hcsp.model.value_sets import Ranges, of_values

if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.model.flat_model import FlatModel

    from fzn_hcsp.api.arrays import Array

ArrayShape = SupportsIndex | Iterable[SupportsIndex]
Named = TypeVar("Named", bound=Expression)


class Added(NamedTuple):
    constraint: Constraint
    name: str | None

    def __str__(self) -> str:
        return f"{self.name}: {self.constraint}" if self.name else str(self.constraint)


class Model:
    """Variables, constraints and at most one objective."""

    def __init__(self) -> None:
        self._base: FlatModel | None = None  # what a FlatZinc file gave
        self._path = ""
        self._outputs: dict[str, Any] = {}
        self._variables: list[f.Node] = []
        self._named: list[Expression] = []  # the variables and outputs, as the user has them
        self._added: list[Added] = []
        self._objective: Expression | None = None
        self._direction = 0
        self._revision = 0

    @classmethod
    def from_flatzinc(cls, path: str | os.PathLike[str]) -> "Model":
        """Raises OSError for a file that cannot be read, and ValueError for a bad one."""
        model = cls()
        model._path = os.fsdecode(path)
        notes: list[str] = []
        try:
            model._base = base = read_model(model._path, notes.append)
        except InputError as error:
            if isinstance(error.__cause__, OSError) and error.__cause__.errno:
                raise error.__cause__ from None
            raise model._fault(error) from None
        for note in notes:
            warnings.warn(f"{model._path}: {note}", stacklevel=2)
        model._outputs = {output.name: model._output(output) for output in base.outputs}
        if base.direction:
            objective = Expression(f.existing(base.objective), model, "objective")
            model._optimize(base.direction, objective)
        return model

    @property
    def outputs(self) -> Mapping[str, Any]:
        """The output variables and arrays of the FlatZinc file, by name."""
        return MappingProxyType(self._outputs)

    def int_var(self, lo: SupportsIndex, hi: SupportsIndex, name: str | None = None) -> Expression:
        """A variable from `lo` to `hi`, both included."""
        return self._variable(Expression, _interval(lo, hi), name)

    def int_var_in(self, values: Iterable[SupportsIndex], name: str | None = None) -> Expression:
        """A variable that takes one of the values."""
        domain = of_values(map(integer, leaves(values)))
        if not domain:
            raise ValueError("a variable needs at least one value")
        return self._variable(Expression, domain, name)

    def bool_var(self, name: str | None = None) -> BoolExpression:
        return self._variable(BoolExpression, BOOLEAN, name)

    def int_array(
        self, shape: ArrayShape, lo: SupportsIndex, hi: SupportsIndex, name: str | None = None
    ) -> "Array":
        domain = _interval(lo, hi)
        return _array(shape, name, lambda label: self._variable(Expression, domain, label))

    def bool_array(self, shape: ArrayShape, name: str | None = None) -> "Array":
        return _array(shape, name, self.bool_var)

    def add(self, constraints: Constraint | bool | Iterable[Any], name: str | None = None) -> None:
        """Requires a constraint, or each one of a collection. Explanations show the name."""
        if not isinstance(name, str | None):
            raise TypeError("add takes one constraint or collection, and then a name")
        items = [c if isinstance(c, Constraint) else condition(c) for c in leaves(constraints)]
        for item in items:
            check_owner(item, self)
        self._added += [Added(item, name) for item in items]
        self._revision += 1

    def minimize(self, objective: IntegerLike) -> None:
        """Replaces any earlier objective."""
        self._optimize(1, expression(objective))

    def maximize(self, objective: IntegerLike) -> None:
        """Replaces any earlier objective."""
        self._optimize(-1, expression(objective))

    def _optimize(self, direction: int, objective: Expression) -> None:
        check_owner(objective, self)
        self._direction, self._objective = direction, objective
        self._revision += 1

    def _variable(self, kind: type[Named], domain: Ranges, name: str | None) -> Named:
        self._variables.append(f.variable(domain))
        self._revision += 1
        return self._name(kind, self._variables[-1], str(name or f"_{len(self._variables)}"))

    def _name(self, kind: type[Named], node: f.Node, name: str) -> Named:
        made = kind(node, self, name)
        self._named.append(made)
        return made

    def _output(self, output: Output) -> object:
        if isinstance(output, SetOutput):
            found = [self._set(output.name, members) for members in output.members]
            return found if output.shape_of_sets else found[0]
        kind, operands = BoolExpression if output.is_bool else Expression, iter(output.operands)

        def make(label: str | None) -> Expression:
            return self._name(kind, f.existing(next(operands)), str(label))

        if output.shape is None:
            return make(output.name)
        return _array([max(last - first + 1, 0) for first, last in output.shape], output.name, make)

    def _set(self, name: str, members: dict[int, int]) -> dict[int, BoolExpression]:
        return {
            value: self._name(BoolExpression, f.existing(operand), f"({value} in {name})")
            for value, operand in members.items()
        }

    def _place(self, line: int) -> str:
        """The lines of the file count up from 1, and the added constraints down from -1."""
        return f"{self._path}:{line}" if line > 0 else str(self._added[-1 - line])

    def _constraints_at(self, lines: Iterable[int]) -> Identities[Constraint]:
        return Identities(self._added[-1 - line].constraint for line in lines if line < 0)

    def _fault(self, error: InputError) -> ValueError:
        place = self._place(error.line) if error.line else self._path
        return ValueError(f"{place}: {error.cause}" if place else error.cause)


def in_stated_order(lines: Iterable[int]) -> list[int]:
    """The file's lines, and then the added constraints."""
    return sorted(lines, key=lambda line: (line < 0, abs(line)))


def _interval(lo: SupportsIndex, hi: SupportsIndex) -> Ranges:
    if integer(lo) > integer(hi):
        raise ValueError(f"a variable needs at least one value, and {lo}..{hi} has none")
    return ((integer(lo), integer(hi)),)


def _array(
    shape: ArrayShape, name: str | None, make: Callable[[str | None], Expression]
) -> "Array":
    from fzn_hcsp.api.arrays import array_of

    sizes = tuple(map(integer, leaves(shape)))
    return array_of(sizes, lambda index: make(name and f"{name}[{','.join(map(str, index))}]"))
