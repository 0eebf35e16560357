"""The functions that are not linear: the bounds of each result, which are exact for constants."""

from fzn_hcsp.formulas.emitting import Emitter, Linear, combine
from fzn_hcsp.model.value_sets import End


def times(emitter: Emitter, x: Linear, y: Linear) -> Linear:
    if not x.terms or not y.terms:
        return combine([(y.offset, x) if x.terms else (x.offset, y)])
    corners = [a * b if a and b else 0 for a in emitter.bounds(x) for b in emitter.bounds(y)]
    return emitter.function("times", [[x], [y]], min(corners), max(corners))


def quotient(emitter: Emitter, x: Linear, y: Linear) -> Linear:
    if not x.terms and not y.terms:
        return Linear((), (x.offset - remainder(emitter, x, y).offset) // y.offset)
    (lo, hi), (least_divisor, _) = emitter.bounds(x), emitter.bounds(y)
    if least_divisor < 0:
        lo, hi = min(lo, -hi), max(hi, -lo)
    return emitter.function("div", [[x], [y]], min(lo, 0), max(hi, 0))


def remainder(emitter: Emitter, x: Linear, y: Linear) -> Linear:
    """It has the sign of `x`."""
    if not x.terms and not y.terms:
        return Linear((), abs(x.offset) % abs(y.offset) * (-1 if x.offset < 0 else 1))
    lo, hi = emitter.bounds(x)
    limit = _magnitude(emitter, y) - 1
    return emitter.function("mod", [[x], [y]], max(min(lo, 0), -limit), min(max(hi, 0), limit))


def absolute(emitter: Emitter, x: Linear) -> Linear:
    lo, hi = emitter.bounds(x)
    if lo >= 0 or hi <= 0:
        return combine([(1 if lo >= 0 else -1, x)])
    return emitter.function("abs", [[x]], 0, _magnitude(emitter, x))


def maximum(emitter: Emitter, *items: Linear) -> Linear:
    lows, highs = zip(*map(emitter.bounds, items), strict=True)
    return emitter.function("max", [list(items)], max(lows), max(highs))


def element(emitter: Emitter, index: Linear, *items: Linear) -> Linear:
    if not index.terms:
        return items[index.offset]
    lows, highs = zip(*map(emitter.bounds, items), strict=True)
    position = index._replace(offset=index.offset + 1)
    return emitter.function("element", [[position], list(items)], min(lows), max(highs))


def _magnitude(emitter: Emitter, x: Linear) -> End:
    lo, hi = emitter.bounds(x)
    return max(-lo, hi)
