"""What the portfolio asks of a way to optimise."""

import cython
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.search.search import Search

MAX_SHARE = cython.declare(f64, 4)
MIN_SHARE = cython.declare(f64, 0.05)
SHARE_DECAY = cython.declare(f64, 0.7)
STEPS_TO_CLOSE = cython.declare(
    f64, 30
)  # turns: a bound that rises at this rate counts as progress
LATE_SHARE = cython.declare(f64, 2)  # the least for neighbourhoods, once a proof seems far off
LATE_ROUND = cython.declare(i64, 400)  # by which it does


@cython.cclass
class Strategy:
    search: Search  # its own
    incumbent: Incumbent
    is_done: bool  # it has no more to offer
    is_incomplete: bool  # it looks for solutions, and not for a proof
    progress: f64  # since the portfolio last looked; 1 earns it a larger share

    def advance(self, work: i64) -> cython.int:
        """Does one step of at most about `work`, and tells the incumbent what came of it."""
        raise NotImplementedError

    def raise_bound(self) -> cython.void:
        """Tells the incumbent of the search's bound, and counts what that closes of the gap."""
        incumbent, before = self.incumbent, self.incumbent.bound
        incumbent.learn_bound(self.search)
        gap: f64 = cython.cast(f64, incumbent.cost) - before + 1
        self.progress += STEPS_TO_CLOSE * (cython.cast(f64, incumbent.bound) - before) / gap

    def next_share(self, share: f64, rounds: i64) -> f64:
        """Of a helper, after its turn: it doubles with progress, and shrinks without."""
        if self.incumbent.cost == INFINITY:  # there is no gap to judge it by
            return share
        share *= 2 if self.progress >= min(share, 1.0) else SHARE_DECAY
        least, self.progress = MIN_SHARE, 0
        if self.is_incomplete:
            least += LATE_SHARE * min(rounds / cython.cast(f64, LATE_ROUND), 1.0) ** 2
        return min(max(share, least), MAX_SHARE)
