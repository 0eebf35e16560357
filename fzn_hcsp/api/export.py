"""A model as a FlatZinc file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from math import prod

from fzn_hcsp.api.expressions import BoolExpression, Expression
from fzn_hcsp.api.model import Model
from fzn_hcsp.api.translation import Translation
from fzn_hcsp.formats.flatzinc.writer import flatzinc_of
from fzn_hcsp.model.plan import Output

ITEM_NAME = re.compile(r"(.+)\[(\d+(?:,\d+)*)\]", re.ASCII)


def exported(source: Model, is_portable: bool) -> str:
    translation = Translation(source)
    outputs = list(_outputs(translation))
    model = translation.flat_model(translation.direction, ())
    model.outputs = outputs
    return flatzinc_of(model, is_portable)


def _outputs(translation: Translation) -> Iterator[Output]:
    """Every variable. Those that are named as the items of a whole array are shown as one."""
    groups: dict[tuple[str, int], list[tuple[tuple[int, ...], Expression]]] = defaultdict(list)
    for x in translation.model._named:
        item = ITEM_NAME.fullmatch(str(x))
        index = tuple(map(int, item[2].split(","))) if item else ()
        groups[item[1] if item else str(x), len(index)].append((index, x))

    def output(name: str, xs: list[Expression], shape: list[tuple[int, int]] | None) -> Output:
        operands = [translation.flattener.operand(x._node) for x in xs]
        return Output(name, operands, all(isinstance(x, BoolExpression) for x in xs), shape)

    for (name, rank), items in groups.items():
        sizes = [max(axis) + 1 for axis in zip(*(index for index, _ in items), strict=True)]
        if rank and len(dict(items)) == len(items) == prod(sizes):
            xs = [x for _, x in sorted(items, key=lambda item: item[0])]
            yield output(name, xs, [(1, size) for size in sizes])
        else:
            yield from (output(str(x), [x], None) for _, x in items)
