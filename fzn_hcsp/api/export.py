"""A model as a FlatZinc file."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from fzn_hcsp.api.arguments import is_array
from fzn_hcsp.api.expressions import BoolExpression, Expression
from fzn_hcsp.api.model import Model
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.formats.flatzinc.writing.writer import flatzinc_of
from fzn_hcsp.model.flatten.flattener import Flattener
from fzn_hcsp.model.plan import Output


def exported(source: Model, is_portable: bool) -> str:
    translation = Translation(source, "to_flatzinc")
    if is_portable and len(translation.goals) > 1:
        raise ValueError("a portable file cannot have several objectives")
    query = translation.query([])
    outputs = [
        x for name, item in source._shown for x in _outputs(name, item, translation.flattener)
    ]
    model = translation.flat_model(translation.direction, (), query.conditions)
    model.outputs, model.plan = outputs, copy(model.plan)
    plan = model.plan
    plan.phases = [*([] if plan.is_suggested else plan.phases), *query.phases]
    plan.warm_start = list(dict([*plan.warm_start, *query.hints]).items())
    plan.goals = [(goal.direction, goal.operand) for goal in query.goals]
    return flatzinc_of(model, is_portable)


def _outputs(name: str, item: Any, flattener: Flattener) -> Iterator[Output]:
    """A loaded file's set is shown as the conditions of its elements."""
    if isinstance(item, dict):
        for value, is_member in item.items():
            yield from _outputs(f"{name}_has_{value}", is_member, flattener)
    elif isinstance(item, list):
        for index, one_set in enumerate(item):
            yield from _outputs(f"{name}_{index}", one_set, flattener)
    else:
        xs: list[Expression] = list(item.flat) if hasattr(item, "flat") else [item]
        shape = [(1, size) for size in item.shape] if is_array(item) else None
        is_bool = all(isinstance(x, BoolExpression) for x in xs)
        yield Output(name, [flattener.operand(x._node) for x in xs], is_bool, shape)
