"""Pickles what holds formulas, which may nest deeper than `pickle` can recurse."""

from typing import Any

import fzn_hcsp.model.pickling  # noqa: F401
from fzn_hcsp.api.operators import Added, FormulaFields
from fzn_hcsp.model.flatten.nodes import Node


class HoldsFormulas:
    """Its pickle starts with each formula after its parts, so none is met before they are known."""

    def __getstate__(self) -> tuple[list[object], dict[str, Any]]:
        return _inner_first(vars(self)), vars(self)

    def __setstate__(self, state: tuple[list[object], dict[str, Any]]) -> None:
        vars(self).update(state[1])


def _inner_first(root: object) -> list[object]:
    found: list[object] = []
    seen: set[int] = set()
    pending: list[tuple[Any, bool]] = [(root, False)]
    while pending:
        item, is_finished = pending.pop()
        if is_finished:
            found.append(item)
        elif isinstance(item, list | tuple | dict):
            pending += [(x, False) for x in (item.values() if isinstance(item, dict) else item)]
        elif isinstance(item, Added):
            pending.append((item.constraint, False))
        elif isinstance(item, Node | FormulaFields) and id(item) not in seen:
            seen.add(id(item))
            pending += [(item, True), (_parts(item), False)]
    return found


def _parts(item: Node | FormulaFields) -> tuple[object, ...]:
    if isinstance(item, Node):
        return item.children, item.data
    return item._node, item._defined, item._parts
