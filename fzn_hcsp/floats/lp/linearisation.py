"""Chooses the rows of the LP. A guarded row gets the least big M that probing its guard shows."""

from math import fsum, inf

from fzn_hcsp.floats.propagation.box import FloatBox
from fzn_hcsp.floats.propagation.intervals import OUTWARDS
from fzn_hcsp.floats.propagation.rows import ALWAYS, FloatRow, LpRow, upper_sides

MAX_BIG_M = 1e6  # times the largest coefficient; a row that needs more is switched on and off
MAX_PROBED = 3_000_000  # changes of bounds, in all


def lp_rows(rows: list[FloatRow], box: FloatBox, margin: float) -> list[LpRow]:
    """`box` holds at the root. `margin` is the widest that a strict row will get."""
    chosen = [LpRow(row) for row in rows if row.guard == ALWAYS and row.columns]
    guarded: dict[int, list[FloatRow]] = {}
    for row in rows:
        if row.guard != ALWAYS and row.columns and not box.holds(row.guard ^ 1):
            guarded.setdefault(row.guard, []).extend(upper_sides(row))
    probed = 0
    for guard, sides in guarded.items():
        mark = box.mark()
        is_sure = box.holds(guard)
        if not is_sure and probed < MAX_PROBED:
            box.impose(guard ^ 1, guard & 1, 0)
            is_sure = not box.propagate()
            probed += box.mark() - mark
        for side in sides:
            chosen.append(LpRow(side, 0.0 if is_sure else _big_m(side, box, margin)))
        box.undo(mark)
    return chosen


def _big_m(row: FloatRow, box: FloatBox, margin: float) -> float:
    terms = [
        -abs(a) * box.bound(2 * column + (a > 0))
        for a, column in zip(row.coefficients, row.columns, strict=True)
    ]
    size = sum(map(abs, terms)) + abs(row.hi)
    if not size < inf:
        return inf
    excess = fsum([*terms, -row.hi, margin * row.strictness]) + 4 * OUTWARDS * size
    if excess <= 0:
        return 0.0
    steepest = max(map(abs, row.coefficients))
    return max(excess, 1e-4 * steepest) if excess < MAX_BIG_M * steepest else inf
