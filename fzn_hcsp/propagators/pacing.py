"""Backing off: a second layer that conflicts make little use of runs ever more seldom."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.native import i64

RUNS_PER_USE = cython.declare(i64, 32)  # one explanation pays for this many runs
PATIENCE = cython.declare(i64, 500)  # runs that need not be paid for
MAX_REST = cython.declare(i64, 200)  # the longest rest, in events per item


@cython.cclass
class Paced(Propagator):
    """It may miss any event off the root, so another propagator must decide the constraint."""

    may_rest: bool
    debt: i64  # runs not paid for
    rest: i64  # events still to be ignored

    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.rest -= 1
        return self.rest < 0 or d.level() == 0

    def note_run(self, size: i64) -> cython.void:
        if self.may_rest:
            self.debt = min(self.debt + 1, PATIENCE + MAX_REST)
            self.rest = (self.debt - PATIENCE) * size

    def note_use(self) -> cython.void:
        self.debt = max(self.debt - RUNS_PER_USE, 0)
