"""Gives the LP's consumers numbers that no LP solver should."""

import math

ODD_VALUES = (
    0.0,
    0.5,
    -0.5,
    1e-300,
    1e-7,
    1e9,
    -1e9,
    4e18,
    -4e18,
    1e300,
    math.inf,
    -math.inf,
    math.nan,
)
ODD_DUALS = (0.0, 5e-324, 1e-300, 1e-12, 1e12, 2.0**63, 9e29, 1e30, 1e300, math.inf, math.nan)


def separate_at_random(relaxed, rng):
    """From points within the bounds, and from some that no LP solver should give."""
    bounds = list(map(relaxed.probe.bounds, relaxed.lp.column_variables()))
    for nonsense in (0, 0, 0, 0.1, 0.5, 1):
        values = [rng.choice((lo, hi, (lo + hi) / 2, rng.uniform(lo, hi))) for lo, hi in bounds]
        relaxed.lp.set_values(
            [rng.choice(ODD_VALUES) if rng.random() < nonsense else v for v in values]
        )
        relaxed.lp.separate()
        relaxed.check_rows()


def feed_wrong_duals(relaxed, rng):
    rows = relaxed.lp.rows()
    scale = rng.choice((1, 1, 1, 1e-12, 1e12, 1e28))
    duals = {}
    for index in rng.sample(range(len(rows)), min(len(rows), rng.choice((1, 2, 3, 50)))):
        largest = max((coefficient for _, coefficient in rows[index][0]), default=1)
        size = rng.choice(ODD_DUALS) if rng.random() < 0.2 else scale * rng.uniform(0, 9) / largest
        duals[index] = rng.choice((size, size, -size))
    relaxed.lp.derive(duals, rng.random() < 0.5)
