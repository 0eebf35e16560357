"""What the portfolio asks of a way to optimise."""

import cython
from cython.cimports.fzn_hcsp.native import f64, i64
from cython.cimports.fzn_hcsp.optimise.incumbent import Incumbent
from cython.cimports.fzn_hcsp.search.search import Search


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
