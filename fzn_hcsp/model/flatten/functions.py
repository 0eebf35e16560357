"""The functions that are not linear: the bounds of each result, which are exact for constants."""

from fzn_hcsp.model.flatten.flat_builder import FlatBuilder, LinearForm, combine
from fzn_hcsp.model.value_sets import End


def times(flat_builder: FlatBuilder, x: LinearForm, y: LinearForm) -> LinearForm:
    if not x.terms or not y.terms:
        return combine([(y.offset, x) if x.terms else (x.offset, y)])
    corners = [
        a * b if a and b else 0 for a in flat_builder.bounds(x) for b in flat_builder.bounds(y)
    ]
    return flat_builder.function("times", [[x], [y]], min(corners), max(corners))


def quotient(flat_builder: FlatBuilder, x: LinearForm, y: LinearForm) -> LinearForm:
    if not x.terms and not y.terms:
        return LinearForm((), (x.offset - remainder(flat_builder, x, y).offset) // y.offset)
    (lo, hi), (least_divisor, _) = flat_builder.bounds(x), flat_builder.bounds(y)
    if least_divisor < 0:
        lo, hi = min(lo, -hi), max(hi, -lo)
    return flat_builder.function("div", [[x], [y]], min(lo, 0), max(hi, 0))


def remainder(flat_builder: FlatBuilder, x: LinearForm, y: LinearForm) -> LinearForm:
    """It has the sign of `x`."""
    if not x.terms and not y.terms:
        return LinearForm((), abs(x.offset) % abs(y.offset) * (-1 if x.offset < 0 else 1))
    lo, hi = flat_builder.bounds(x)
    limit = _magnitude(flat_builder, y) - 1
    return flat_builder.function("mod", [[x], [y]], max(min(lo, 0), -limit), min(max(hi, 0), limit))


def absolute(flat_builder: FlatBuilder, x: LinearForm) -> LinearForm:
    lo, hi = flat_builder.bounds(x)
    if lo >= 0 or hi <= 0:
        return combine([(1 if lo >= 0 else -1, x)])
    return flat_builder.function("abs", [[x]], 0, _magnitude(flat_builder, x))


def maximum(flat_builder: FlatBuilder, *items: LinearForm) -> LinearForm:
    lows, highs = zip(*map(flat_builder.bounds, items), strict=True)
    return flat_builder.function("max", [list(items)], max(lows), max(highs))


def element(flat_builder: FlatBuilder, index: LinearForm, *items: LinearForm) -> LinearForm:
    if not index.terms:
        return items[index.offset]
    lows, highs = zip(*map(flat_builder.bounds, items), strict=True)
    position = index._replace(offset=index.offset + 1)
    return flat_builder.function("element", [[position], list(items)], min(lows), max(highs))


def _magnitude(flat_builder: FlatBuilder, x: LinearForm) -> End:
    lo, hi = flat_builder.bounds(x)
    return max(-lo, hi)
