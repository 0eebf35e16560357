"""Checks what users pass. NumPy is recognised without importing it."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fzn_hcsp.api.operators import FormulaFields
from fzn_hcsp.model.builder import LARGEST
from fzn_hcsp.model.value_sets import Ranges, of_values


def is_array(value: object) -> bool:
    return hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def is_float(value: object) -> bool:
    """A number, or an expression."""
    return isinstance(plain(value), float) or hasattr(plain(value), "_is_float")


def integer(value: Any) -> int:
    try:
        number = value if type(value) is int else int(operator.index(plain(value)))
    except TypeError:
        advice = ": scale the model to whole numbers" if isinstance(plain(value), float) else ""
        raise TypeError(f"expected an integer, not {described(value)}{advice}") from None
    if abs(number) > LARGEST:
        raise ValueError("integer out of range: it must lie within -2^60..2^60")
    return number


def described(value: object) -> str:
    return f"the {type(value).__name__} {value!r:.60}"


def is_collection(value: object) -> bool:
    return isinstance(plain(value), Iterable) and not isinstance(value, str | bytes)


def listed(values: Any) -> list[Any]:
    """A mapping is refused, since it would stand for its keys."""
    if isinstance(values, Mapping):
        raise TypeError("expected a sequence, not a mapping: pass its values()")
    if not is_collection(values):
        raise TypeError(f"expected a sequence, not {described(values)}")
    return list(values)


def leaves(values: Any) -> Iterator[Any]:
    """The items of nested collections, row by row. Anything else is one item."""
    if isinstance(values, FormulaFields) or not is_collection(values):
        yield plain(values)
        return
    for value in listed(getattr(values, "flat", values) if is_array(values) else values):
        if isinstance(value, FormulaFields) or type(value) is int:
            yield value
        else:
            yield from leaves(value)


def value_set(values: Any) -> Ranges:
    """A range of step 1 is not listed, so it may be of any length."""
    if isinstance(values, range) and values.step == 1:
        return ((integer(values[0]), integer(values[-1])),) if values else ()
    return of_values(map(integer, leaves(values)))
