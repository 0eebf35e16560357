"""The weakest premises for which a sum still exceeds its limit."""

import cython
from cython.cimports.fzn_hcsp.engine.trail import Trail
from cython.cimports.fzn_hcsp.engine.types import plain
from cython.cimports.fzn_hcsp.native import i32, i64


def lift(d: Trail, spare: i64) -> cython.void:
    """Turns `d.weighted` into premises. The sum of those bounds may fall by `spare`, which goes
    first on dropping bounds, and then on weakening the rest.
    """
    kept: i32 = 0
    for bound in d.weighted:
        gain = bound.coefficient * (bound.lb - d.root_lb(plain(bound.var)))
        if gain <= spare:
            spare -= gain
        else:
            d.weighted[kept] = bound
            kept += 1
    d.weighted.resize(kept)
    if spare > 0 and kept > 0:
        _move_latest_last(d)
    for index in range(kept - 1, -1, -1):
        coefficient = d.weighted[index].coefficient
        if spare >= coefficient:
            d.weighted[index].lb -= spare // coefficient
            spare %= coefficient
    for bound in d.weighted:
        d.because_lb(plain(bound.var), bound.lb)
    d.weighted.clear()


@cython.cfunc
def _move_latest_last(d: Trail) -> cython.void:
    """The bound that moved last is the likeliest to be resolved or asserted, so it gains most."""
    last = d.weighted.size() - 1
    latest, latest_at = last, d.first_below(d.weighted[last].var ^ 1, 1 - d.weighted[last].lb)
    for index in range(last):
        at = d.first_below(d.weighted[index].var ^ 1, 1 - d.weighted[index].lb)
        if at > latest_at:
            latest, latest_at = index, at
    d.weighted[latest], d.weighted[last] = d.weighted[last], d.weighted[latest]
