"""Spends on general constraints in proportion to how much the analysis goes on to use them.

Work is counted in summands and not timed, so that a run can be repeated.
"""

import cython
from cython.cimports.fzn_hcsp.native import i64, vector

FIRST_CREDIT = cython.declare(i64, 500000)  # also the most that can be saved up
STEPS_PER_CREDIT = cython.declare(i64, 8)  # of propagation: a few per cent of the time
CREDIT_PER_USE = cython.declare(i64, 50)

# A new term has to be earned by uses of older ones of its kind, or slowly by refusals. A use of a
# difference counts for less, since it often repeats what a path of the model's would propagate.
TERM_PRICE = cython.declare(i64, 64)
SUM_REWARD = cython.declare(i64, 8)
LINK_REWARD = cython.declare(i64, 1)
FIRST_SUMS = cython.declare(i64, 128)
FIRST_LINKS = cython.declare(i64, 32)


@cython.cclass
class Steering:
    credit: i64  # the work that the rules may yet do
    steps_seen: i64
    funds: vector[i64]  # for new terms: of sums and parities, and of differences and intervals

    def __init__(self) -> None:
        self.credit = FIRST_CREDIT
        self.funds.push_back(FIRST_SUMS * TERM_PRICE)
        self.funds.push_back(FIRST_LINKS * TERM_PRICE)

    def may_combine(self, steps: i64) -> bool:
        """Whether to use the rules on this conflict, after `steps` of propagation in all."""
        earned = (steps - self.steps_seen) // STEPS_PER_CREDIT
        self.steps_seen += earned * STEPS_PER_CREDIT
        self.credit = min(self.credit + earned, FIRST_CREDIT)
        return self.credit > 0

    def may_keep(self, is_link: bool) -> bool:
        """Each refusal counts a little, so that no kind of term is given up for good."""
        if self.funds[is_link] >= TERM_PRICE:
            return True
        self.funds[is_link] += 1
        return False

    def note_kept(self, is_link: bool) -> cython.void:
        self.funds[is_link] -= TERM_PRICE

    def note_use(self, is_link: bool) -> cython.void:
        self.funds[is_link] += LINK_REWARD if is_link else SUM_REWARD
        self.credit += CREDIT_PER_USE
