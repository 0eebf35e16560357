"""Groups things that are connected by what they share."""

from collections.abc import Callable, Iterable

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import TypeVar

    Item = TypeVar("Item")


def components(
    items: "list[Item]", keys_of: "Callable[[Item], Iterable[int]]"
) -> "list[list[Item]]":
    """Items with a key in common are in one component. Each keeps the order of `items`."""
    keys = [list(keys_of(item)) for item in items]
    holders: dict[int, list[int]] = {}
    for place, own in enumerate(keys):
        for key in own:
            holders.setdefault(key, []).append(place)
    found = []
    seen: set[int] = set()
    for start in range(len(items)):
        members = [] if start in seen else [start]
        seen.add(start)
        for member in members:
            for key in keys[member]:
                fresh = set(holders.pop(key, ())) - seen
                seen |= fresh
                members += fresh
        if members:
            found.append([items[place] for place in sorted(members)])
    return found
