"""A model as the user states it."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import product, repeat
from math import inf
from numbers import Real
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, TypeVar

from fzn_hcsp.api.arguments import described, integer, is_collection, is_float, leaves, value_set
from fzn_hcsp.api.constraints.scheduling import IntervalVar, consistency, new_interval
from fzn_hcsp.api.expressions import (
    BoolExpression,
    Condition,
    Constraint,
    Expression,
    Formula,
    IntegerLike,
    check_owner,
    condition,
    expression,
    expressions,
    nodes,
)
from fzn_hcsp.api.floats import FloatExpression, FloatLike, real
from fzn_hcsp.api.operators import Added
from fzn_hcsp.api.pickling import HoldsFormulas
from fzn_hcsp.api.results import Identities, Soft, labelled
from fzn_hcsp.formats.output import SetOutput
from fzn_hcsp.formats.source import read_any_model
from fzn_hcsp.incremental.hierarchy import ranked_goals
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flat_model import FlatModel
from fzn_hcsp.model.flatten import float_nodes
from fzn_hcsp.model.flatten import nodes as f
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN
from fzn_hcsp.model.plan import VALUE_CHOICES, VARIABLE_SELECTIONS, Output
from fzn_hcsp.model.value_sets import Ranges

if TYPE_CHECKING:
    from fzn_hcsp.api.arrays import Array
    from fzn_hcsp.model.floats import FloatModel, FloatOutput, Term

ArrayShape = SupportsIndex | Iterable[SupportsIndex]
Integers = SupportsIndex | Iterable[Any]
Objective = Expression | FloatExpression
Named = TypeVar("Named", bound=Expression)


class Model(HoldsFormulas):
    """Variables, constraints and objectives."""

    _exported: ClassVar[Callable[["Model", bool], str]]  # set by the package: it needs this class

    def __init__(self) -> None:
        self._key = os.urandom(16).hex()  # its formulas name it by this, and so do its copies'
        self._base: FlatModel | None = None  # what a FlatZinc file gave
        self._base_floats: FloatModel | None = None
        self._path = ""
        self._outputs: dict[str, Any] = {}
        self._variables: list[f.Node] = []
        self._float_variables: list[f.Node] = []
        self._named: list[Expression] = []  # the variables and outputs, as the user has them
        self._shown: list[tuple[str, Any]] = []  # likewise, with arrays whole, by name
        self._added: list[Added] = []
        self._soft: list[Soft] = []
        self._objectives: list[Objective] = []
        self._direction = 1
        self._penalised: Objective | None = None  # the first goal, if it is up to date
        self._hints: dict[f.Node, int] = {}
        self._strategies: list[tuple[list[f.Node], str, str]] = []

    @classmethod
    def from_flatzinc(cls, path: str | os.PathLike[str]) -> "Model":
        """Raises OSError for a file that cannot be read, and ValueError for a bad one."""
        model = cls()
        model._path = os.fsdecode(path)
        notes: list[str] = []
        try:
            read = read_any_model(model._path, notes.append)
        except InputError as error:
            if isinstance(error.__cause__, OSError) and error.__cause__.errno:
                raise error.__cause__ from None
            raise model._fault(error) from None
        for note in notes:
            warnings.warn(f"{model._path}: {note}", stacklevel=2)
        if isinstance(read, FlatModel):
            model._base = base = read
        else:
            model._base_floats, base = read, read.integers
            model._base = base
        model._outputs = {output.name: model._output(output) for output in base.outputs}
        floats = model._base_floats
        for shown in floats.outputs if floats else ():
            model._outputs[shown.name] = model._float_output(shown)
        model._shown += model._outputs.items()
        if floats and base.plan.goals:
            raise ValueError(f"{model._path}: a model with floats can have only one objective")
        if floats and floats.objective is not None:
            model._optimize(base.direction, [model._existing(floats.objective, "objective")])
        elif goals := ranked_goals(base):
            direction = goals[0][0]
            objectives = [Expression(f.existing(x), model, "objective") for _, x in goals]
            signed = zip(goals, objectives, strict=True)
            model._optimize(direction, [x if way == direction else -x for (way, _), x in signed])
        return model

    def to_flatzinc(self, path: str | os.PathLike[str], *, portable: bool = False) -> None:
        """A portable file has only the builtins that every FlatZinc solver reads."""
        text = Model._exported(self, portable)
        with open(path, "w", encoding="ascii") as file:
            file.write(text)

    @property
    def outputs(self) -> Mapping[str, Any]:
        """The output variables and arrays of the FlatZinc file, by name."""
        return MappingProxyType(self._outputs)

    def int_var(self, lo: SupportsIndex, hi: SupportsIndex, name: str | None = None) -> Expression:
        """A variable from `lo` to `hi`, both included."""
        return self._scalar(Expression, _interval(lo, hi), name)

    def int_var_in(self, values: Iterable[SupportsIndex], name: str | None = None) -> Expression:
        """A variable that takes one of the values."""
        domain = value_set(values)
        if not domain:
            raise ValueError("a variable needs at least one value")
        return self._scalar(Expression, domain, name)

    def bool_var(self, name: str | None = None) -> BoolExpression:
        return self._scalar(BoolExpression, BOOLEAN, name)

    def float_var(
        self, lo: float = -inf, hi: float = inf, name: str | None = None
    ) -> FloatExpression:
        """A continuous variable from `lo` to `hi`, both included."""
        made = self._float_variable(lo, hi, name)
        self._shown.append((made._form, made))
        return made

    def float_array(
        self, shape: ArrayShape, lo: Any = -inf, hi: Any = inf, name: str | None = None
    ) -> "Array":
        """Each bound is a number, or an array of them that broadcasts to the shape."""
        from fzn_hcsp.api.arrays import spread

        sizes = _sizes(shape)
        bounds = zip(spread(lo, sizes), spread(hi, sizes), strict=True)
        made = _array(sizes, name, lambda label: self._float_variable(*next(bounds), label))
        self._shown.append((str(name or "array"), made.copy()))
        return made

    def int_array(
        self, shape: ArrayShape, lo: Integers, hi: Integers, name: str | None = None
    ) -> "Array":
        """Each bound is an integer, or an array of them that broadcasts to the shape."""
        from fzn_hcsp.api.arrays import spread

        sizes = _sizes(shape)
        if is_collection(lo) or is_collection(hi):
            domains = iter(list(map(_interval, spread(lo, sizes), spread(hi, sizes))))
            return self._whole_array(Expression, sizes, domains, name)
        return self._whole_array(Expression, sizes, repeat(_interval(lo, hi)), name)

    def bool_array(self, shape: ArrayShape, name: str | None = None) -> "Array":
        return self._whole_array(BoolExpression, _sizes(shape), repeat(BOOLEAN), name)

    def interval_var(
        self,
        start: IntegerLike,
        size: IntegerLike,
        end: IntegerLike | None = None,
        name: str | None = None,
        *,
        present: Condition = True,
    ) -> IntervalVar:
        """If it is present, `size >= 0` and `start + size == end`. Otherwise all three are free."""
        interval = new_interval(start, size, end, present, name)
        self.add(consistency(interval))
        return interval

    def add(
        self,
        constraints: Constraint | bool | Iterable[Any],
        name: str | None = None,
        *,
        weight: Integers | None = None,
    ) -> None:
        """Requires a constraint, or each one of a collection. Explanations show the name.

        With a weight, or one for each, they are soft: one that is violated costs so much.
        """
        if name is not None and not isinstance(name, str):
            raise TypeError("add takes one constraint or collection, and then a name")
        if (
            isinstance(constraints, Constraint)
            and constraints._owner is self._key
            and weight is None
        ):
            self._added.append(Added(constraints, name))  # the usual case, at half the cost
            return
        items = _constraints(constraints)
        for item in items:
            if item._owner is not self._key:
                check_owner(item, self)
        if weight is None:
            self._added += map(Added, items, repeat(name))
        else:
            weights = _weights(weight, len(items))
            self._soft += list(map(Soft, map(condition, items), repeat(name), weights))
            self._penalised = None

    def minimize(self, objective: FloatLike, *then: IntegerLike) -> None:
        """Replaces any earlier objectives. Each further one breaks the ties that are left."""
        self._optimize(1, list(map(_objective, (objective, *then))))

    def maximize(self, objective: FloatLike, *then: IntegerLike) -> None:
        """Replaces any earlier objectives. Each further one breaks the ties that are left."""
        self._optimize(-1, list(map(_objective, (objective, *then))))

    def add_hint(self, variables: Expression | Iterable[Any], values: Integers) -> None:
        """Has the search try these values first. A variable's later hint replaces its earlier."""
        xs = self._own(variables)
        self._hints.update(zip(nodes(xs), _one_each(values, len(xs), "values"), strict=True))

    def clear_hints(self) -> None:
        self._hints.clear()

    def add_decision_strategy(
        self, variables: Iterable[Any], select: str = "input_order", choose: str = "indomain_min"
    ) -> None:
        """Has the search decide these variables, after those of earlier strategies."""
        _check_word("select", select, VARIABLE_SELECTIONS)
        _check_word("choose", choose, VALUE_CHOICES)
        self._strategies.append((nodes(self._own(variables)), select, choose))

    def _optimize(self, direction: int, objectives: Sequence[Objective]) -> None:
        for x in objectives:
            check_owner(x, self)
        self._objectives = list(objectives)
        self._direction, self._penalised = direction, None

    def _goals(self) -> list[Objective]:
        """The objectives, with the weights of the violated soft constraints against the first."""
        if not self._soft:
            return self._objectives
        if self._penalised is None:
            weights = [self._direction * soft.weight for soft in self._soft]
            violations = (f.negation(soft.constraint._node) for soft in self._soft)
            penalty = Expression(f.weighted_sum(weights, violations), self, "penalty")
            self._penalised = self._objectives[0] + penalty if self._objectives else penalty
        return [self._penalised, *self._objectives[1:]]

    def _as_question(self, assumed: list[BoolExpression]) -> "Model":
        """A copy that has a solution just if this has one under the assumptions, and no goals."""
        question = copy(self)
        needs = [x for x in self._objectives if x._defined is not None]
        defined = [BoolExpression(x._defined or f.ONE, self, "{} has a value", (x,)) for x in needs]
        question._added = [
            *self._added,
            *(Added(item, "objective") for item in defined),
            *(Added(item, "assumed") for item in assumed),
        ]
        question._soft, question._objectives = [], []
        return question

    def __copy__(self) -> "Model":
        """It shares the variables that there are so far, and goes its own way from here."""
        twin = type(self).__new__(type(self))
        for name, value in vars(self).items():
            vars(twin)[name] = value.copy() if type(value) in (list, dict) else value
        return twin

    def _own(self, items: object) -> list[Expression]:
        xs = expressions(items)
        for x in xs:
            check_owner(x, self)
        return xs

    def _scalar(self, kind: type[Named], domain: Ranges, name: str | None) -> Named:
        made = self._variable(kind, domain, name)
        self._shown.append((made._form, made))
        return made

    def _whole_array(
        self, kind: type[Named], sizes: tuple[int, ...], domains: Iterator[Ranges], name: str | None
    ) -> "Array":
        made = _array(sizes, name, lambda label: self._variable(kind, next(domains), label))
        self._shown.append((str(name or "array"), made.copy()))
        return made

    def _variable(self, kind: type[Named], domain: Ranges, name: str | None) -> Named:
        self._variables.append(node := f.variable(domain))
        return self._name(kind, node, str(name or f"_{len(self._variables)}"))

    def _float_variable(self, lo: object, hi: object, name: str | None) -> FloatExpression:
        self._float_variables.append(node := float_nodes.variable(*_float_interval(lo, hi)))
        return FloatExpression(node, self._key, str(name or f"_f{len(self._float_variables)}"))

    def _existing(self, term: "Term", name: str | None) -> FloatExpression:
        node = f.number(term) if isinstance(term, float) else float_nodes.existing(term.number)
        return FloatExpression(node, self._key, str(name))

    def _float_output(self, output: "FloatOutput") -> object:
        if output.shape is None:
            return self._existing(output.terms[0], output.name)
        terms = iter(output.terms)
        sizes = tuple(max(last - first + 1, 0) for first, last in output.shape)
        return _array(sizes, output.name, lambda label: self._existing(next(terms), label))

    def _name(self, kind: type[Named], node: f.Node, name: str) -> Named:
        made = kind(node, self._key, name)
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
        sizes = tuple(max(last - first + 1, 0) for first, last in output.shape)
        return _array(sizes, output.name, make)

    def _set(self, name: str, members: dict[int, int]) -> dict[int, BoolExpression]:
        return {
            value: self._name(BoolExpression, f.existing(operand), f"({value} in {name})")
            for value, operand in members.items()
        }

    def _place(self, line: int) -> str:
        """The lines of the file count up from 1, and the added constraints down from -1."""
        if line > 0:
            return f"{self._path}:{line}"
        return labelled(self._added[-1 - line].constraint, self._added[-1 - line].name)

    def _constraints_at(self, lines: Iterable[int]) -> Identities[Constraint]:
        return Identities(self._added[-1 - line].constraint for line in lines if line < 0)

    def _lines_of(self, constraints: Iterable[Any]) -> set[int]:
        """Of constraints as they were added, and numbers of the file's lines."""
        places: dict[int, list[int]] = {}
        for index, added in enumerate(self._added):
            places.setdefault(id(added.constraint), []).append(-1 - index)
        lines = set()
        for item in constraints:
            if type(item) is int and item > 0 and self._base is not None:
                lines.add(item)
            elif id(item) in places:
                lines.update(places[id(item)])
            else:
                raise ValueError(f"{described(item)} was neither added to the model nor assumed")
        return lines

    def _fault(self, error: InputError) -> ValueError:
        place = self._place(error.line) if error.line else self._path
        return ValueError(f"{place}: {error.cause}" if place else error.cause)


def in_stated_order(lines: Iterable[int]) -> list[int]:
    """The file's lines, and then the added constraints."""
    return sorted(lines, key=lambda line: (line < 0, abs(line)))


def _interval(lo: object, hi: object) -> Ranges:
    if integer(lo) > integer(hi):
        raise ValueError(f"a variable needs at least one value, and {lo}..{hi} has none")
    return ((integer(lo), integer(hi)),)


def _float_interval(lo: object, hi: object) -> tuple[float, float]:
    if not (isinstance(lo, Real) and isinstance(hi, Real)):
        raise TypeError(f"expected two numbers, not {described(lo)} and {described(hi)}")
    if not (float(lo) <= float(hi) and float(lo) < inf and float(hi) > -inf):
        raise ValueError(f"a variable needs at least one value, and {lo}..{hi} has none")
    return float(lo), float(hi)


def _objective(value: object) -> Objective:
    return real(value) if is_float(value) else expression(value)


def _sizes(shape: ArrayShape) -> tuple[int, ...]:
    sizes = tuple(map(integer, leaves(shape)))
    if min(sizes, default=0) < 0:
        raise ValueError(f"an array cannot have a negative size, as in the shape {sizes}")
    return sizes


def _array(
    sizes: tuple[int, ...], name: str | None, make: Callable[[str | None], Formula]
) -> "Array":
    from fzn_hcsp.api.arrays import array_from

    indices = product(*(map(str, range(size)) for size in sizes))
    return array_from(sizes, (make(name and f"{name}[{','.join(index)}]") for index in indices))


def _constraints(values: object) -> list[Constraint]:
    items = list(leaves(values))
    if all(issubclass(kind, Constraint) for kind in set(map(type, items))):
        return items
    for item in items:
        if isinstance(item, bool):
            message = (
                f"add was given a plain {item}, which Python worked out before the model saw it."
                " For `x in values`, write x.is_in(values)"
            )
            warnings.warn(message, stacklevel=3)
            break
    return [item if isinstance(item, Constraint) else condition(item) for item in items]


def _one_each(values: Integers, count: int, what: str) -> list[int]:
    """One integer stands for all."""
    if not is_collection(values):
        return [integer(values)] * count
    numbers = list(map(integer, leaves(values)))
    if len(numbers) != count:
        raise ValueError(f"expected {count} {what}, not {len(numbers)}")
    return numbers


def _weights(weight: Integers, count: int) -> list[int]:
    weights = _one_each(weight, count, "weights")
    if min(weights, default=0) < 0:
        raise ValueError(f"a weight cannot be negative, as {min(weights)} is")
    return weights


def _check_word(name: str, word: str, words: tuple[str, ...]) -> None:
    if word not in words:
        raise ValueError(f"{name} is one of {', '.join(words)}, not {word!r}")
