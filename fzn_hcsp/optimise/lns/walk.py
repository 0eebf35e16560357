"""The solution that neighbourhoods are drawn around.

It is the best one until that stalls. Then it wanders: from each local optimum it is kicked to a
solution that may be worse, within a band above the best. This is record-to-record travel, after
Dueck. The band widens from one excursion to the next, and each starts from the best again.
"""

import cython
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i64, vector
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent

# These count draws.
STALL = cython.declare(i64, 100)  # with no better best, before the first excursion
EXCURSION = cython.declare(i64, 300)
PATIENCE = cython.declare(i64, 15)  # with no step down, before a kick
WIDEST_BAND = cython.declare(f64, 0.08)  # of the gap
BANDS = cython.declare(i64, 4)  # each twice as wide as the last


@cython.cclass
class Walk:
    incumbent: Incumbent
    values: vector[i64]
    cost: i64
    best_cost: i64  # the incumbent's, when it last looked
    vain_draws: i64  # since then
    idle_draws: i64  # since its cost last changed

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.best_cost = incumbent, INFINITY

    def begin_draw(self) -> cython.void:
        incumbent = self.incumbent
        self.vain_draws += 1
        self.idle_draws += 1
        if incumbent.cost < self.best_cost:
            self.best_cost, self.vain_draws = incumbent.cost, 0
            self.move_to(incumbent.values, incumbent.cost)
        elif (self.vain_draws - STALL) % EXCURSION == 0 and self.cost > incumbent.cost:
            self.move_to(incumbent.values, incumbent.cost)

    def move_to(self, values: vector[i64], cost: i64) -> cython.void:
        self.idle_draws = self.idle_draws if cost == self.cost else 0
        self.values, self.cost = values, cost

    def wants_kick(self) -> bool:
        return self.vain_draws >= STALL and self.idle_draws >= PATIENCE

    def limit(self) -> i64:
        """The most that a kick may cost, on this excursion."""
        halvings = BANDS - 1 - (self.vain_draws - STALL) // EXCURSION % BANDS
        return max(self.cost, self.best_cost + ((_widest_band(self) - 1) >> halvings) + 1)

    def ceiling(self) -> i64:
        """And on any."""
        return self.best_cost + _widest_band(self)


@cython.cfunc
def _widest_band(walk: Walk) -> i64:
    gap: f64 = cython.cast(f64, walk.best_cost) - max(walk.incumbent.bound, -abs(walk.best_cost))
    return cython.cast(i64, WIDEST_BAND * gap) + 1
