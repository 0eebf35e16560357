"""Recursion that is not limited by Python's stack: generated formulas nest thousands deep."""

from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


def fold(root: Item, step: Callable[[Item], Generator[Item, Value, Value]]) -> Value:
    """Runs `step(root)`, in which `yield item` stands for the recursive call."""
    stack = [step(root)]
    value: Any = None
    while stack:
        try:
            stack.append(step(stack[-1].send(value)))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    result: Value = value
    return result


def each(items: Iterable[Item]) -> Generator[Item, Value, list[Value]]:
    values = []
    for item in items:
        values.append((yield item))
    return values
