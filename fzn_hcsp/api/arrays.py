"""NumPy arrays of expressions. Only this module imports NumPy."""

import operator
from collections.abc import Callable, Iterable
from math import prod
from typing import Any, SupportsIndex

import numpy as np

from fzn_hcsp.api.arguments import integer, value_set
from fzn_hcsp.api.expressions import (
    BY_UFUNC,
    BoolExpression,
    Expression,
    Formula,
    condition,
    expression,
    membership,
)
from fzn_hcsp.api.functions import all_of, any_of, element, maximum, minimum

# NumPy's own loops for these would ask each result for its truth value.
ELEMENTWISE: dict[np.ufunc, Callable[..., object]] = {
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.logical_not: lambda p: ~condition(p),
}
COMPILED = {getattr(np, name): np.frompyfunc(apply, 2, 1) for name, apply in BY_UFUNC.items()}
REDUCTIONS: dict[np.ufunc, Callable[[Any], Expression]] = {
    np.minimum: minimum,
    np.maximum: maximum,
    np.logical_and: all_of,
    np.logical_or: any_of,
}


class Array(np.ndarray[Any, np.dtype[np.object_]]):
    """An array of expressions, whose comparisons are arrays of conditions."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        inputs = tuple(map(_unwrapped, inputs))
        if options.get("out"):
            options["out"] = tuple(map(_unwrapped, options["out"]))
        if ufunc in REDUCTIONS and method == "reduce":
            return _wrapped(_reduce(REDUCTIONS[ufunc], inputs[0], options))
        if ufunc in COMPILED and method == "__call__" and self.dtype == object and not options:
            ufunc = COMPILED[ufunc]
        elif ufunc in REDUCTIONS:
            combine = REDUCTIONS[ufunc]
            ufunc = np.frompyfunc(lambda x, y: combine([x, y]), 2, 1)
        elif ufunc in ELEMENTWISE:
            ufunc = np.frompyfunc(ELEMENTWISE[ufunc], ufunc.nin, 1)
        return _wrapped(getattr(ufunc, method)(*inputs, **options))

    def __getitem__(self, key: Any) -> Any:
        if type(key) is int:
            return super().__getitem__(key)
        indices = key if isinstance(key, tuple) else (key,)
        for index in indices:
            if isinstance(index, Expression | Array):
                return _select(self, indices)
        return super().__getitem__(key)

    def is_in(self, values: Iterable[SupportsIndex]) -> "Array":
        """For each item, that it is one of the integers."""
        ranges = value_set(values)
        return array_from(self.shape, (membership(expression(x), ranges) for x in self.flat))


def array_from(shape: tuple[int, ...], items: Iterable[Formula]) -> Array:
    """Row by row."""
    return np.fromiter(items, object, prod(shape)).reshape(shape).view(Array)


def array_of(shape: tuple[int, ...], make: Callable[[tuple[int, ...]], Expression]) -> Array:
    """`make` takes each index in turn."""
    return array_from(shape, map(make, np.ndindex(shape)))


def spread(bounds: Any, shape: tuple[int, ...]) -> list[Any]:
    """The items of `bounds`, broadcast to the shape."""
    array = np.array(bounds, object)
    try:
        return list(np.broadcast_to(array, shape).flat)
    except ValueError:
        raise ValueError(f"bounds of shape {array.shape} do not fit the shape {shape}") from None


def elementwise(function: Callable[[Any, Any], object], left: object, right: object) -> Any:
    return _wrapped(np.frompyfunc(function, 2, 1)(np.asarray(left), np.asarray(right)))


def values_of(array: Any, value_of: Callable[[Any], float]) -> Any:
    values = [value_of(item) for item in np.asarray(array).flat]
    return np.array(values, None if values else int).reshape(array.shape)


def _select(array: Array, indices: tuple[Any, ...]) -> Any:
    """The result has the axes of the arrays of variable indices, and then those left over."""
    variable, axes = [], []
    constant: list[int | slice] = []
    for index in indices:
        if isinstance(index, Array) and any(isinstance(x, BoolExpression) for x in index.flat):
            raise IndexError("conditions cannot be a mask: multiply by them instead")
        if isinstance(index, Expression | Array):
            axes.append(sum(isinstance(each, slice) for each in constant))
            variable.append(np.asarray(index, object))
            index = slice(None)
        constant.append(index if isinstance(index, slice) else integer(index))
    moved = np.moveaxis(array.view(np.ndarray)[tuple(constant)], axes, range(-len(axes), 0))
    spreads = np.broadcast_arrays(*variable)
    outer = spreads[0].shape

    def pick(place: tuple[int, ...]) -> Any:
        chosen = tuple(each[place[: len(outer)]] for each in spreads)
        return element(moved[place[len(outer) :]], chosen)

    result = array_of(outer + moved.shape[: -len(axes)], pick)
    return result if result.ndim else result.item()


def _reduce(combine: Callable[[Any], Expression], array: Any, options: dict[str, Any]) -> Any:
    """One constraint for each result, where NumPy would chain them by pairs."""
    for name, usual in ("out", None), ("where", True), ("initial", None):
        if options.get(name, usual) is not usual:
            raise TypeError(f"this reduction of expressions does not take `{name}`")
    axis = options.get("axis", 0)
    axes = tuple(range(array.ndim)) if axis is None else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(array, axes, range(-len(axes), 0))
    result = array_of(moved.shape[: array.ndim - len(axes)], lambda index: combine(moved[index]))
    if options.get("keepdims"):
        return np.expand_dims(result, axes)
    return result if result.ndim else result.item()


def _unwrapped(value: object) -> object:
    return value.view(np.ndarray) if isinstance(value, Array) else value


def _wrapped(value: Any) -> Any:
    return value.view(Array) if isinstance(value, np.ndarray) else value
