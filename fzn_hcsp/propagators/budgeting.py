"""A propagator that only adds strength runs ever more seldom while conflicts make no use of it."""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, earn, spend
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.native import i64

# The budget counts runs.
CAP = cython.declare(i64, 500)
USE_REWARD = cython.declare(i64, 32)
MAX_OVERDRAFT = cython.declare(i64, 200)


@cython.cclass
class Budgeted(Propagator):
    """It may miss any event off the root, so another propagator must decide the constraint."""

    is_budgeted: bool  # if not, its runs are free
    budget: Budget
    events_to_skip: i64

    def __cinit__(self) -> None:
        self.budget = Budget(CAP, CAP)

    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        self.events_to_skip -= 1
        return self.events_to_skip < 0 or d.level() == 0

    def note_run(self, size: i64) -> cython.void:
        """For each run that it is overdrawn by, it will skip one event per item."""
        if self.is_budgeted and self.budget.balance > -MAX_OVERDRAFT:
            spend(cython.address(self.budget), 1)
        self.events_to_skip = -self.budget.balance * size

    def note_use(self) -> cython.void:
        """Conflict analysis asked for an explanation."""
        earn(cython.address(self.budget), USE_REWARD)
