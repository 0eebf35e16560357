"""Spends on general constraints in proportion to how much the analysis goes on to use them."""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, can_afford, earn, is_solvent, spend
from cython.cimports.fzn_hcsp.native import INFINITY, i64

# The rules' budget counts the summands that they handle.
RULES_CAP = cython.declare(i64, 500000)
STEPS_PER_SUMMAND = cython.declare(i64, 8)  # of propagation: a few per cent of the time
USE_REWARD = cython.declare(i64, 50)

# A new term has to be earned by uses of older ones, or slowly by refusals. A use of a difference
# counts for less, since it often repeats what a path of the model's would propagate.
TERM_PRICE = cython.declare(i64, 64)
SUM_REWARD = cython.declare(i64, 8)
LINK_REWARD = cython.declare(i64, 1)
FIRST_SUMS = cython.declare(i64, 128)
FIRST_LINKS = cython.declare(i64, 32)


@cython.cclass
class LearningBudgets:
    rules: Budget
    sums: Budget  # for new sums and parities
    links: Budget  # for new differences and intervals
    steps_seen: i64
    uses: i64  # of learned terms, in this conflict

    def __init__(self) -> None:
        self.rules = Budget(RULES_CAP, RULES_CAP)
        self.sums = Budget(FIRST_SUMS * TERM_PRICE, INFINITY)
        self.links = Budget(FIRST_LINKS * TERM_PRICE, INFINITY)

    def may_combine(self, steps: i64) -> bool:
        """Whether to use the rules on this conflict, after `steps` of propagation in all."""
        rules = cython.address(self.rules)
        earn(rules, steps // STEPS_PER_SUMMAND - self.steps_seen // STEPS_PER_SUMMAND)
        self.steps_seen = steps
        return is_solvent(rules)

    def may_keep(self, is_link: bool) -> bool:
        """Each refusal earns a little, so that no kind of term is given up for good."""
        budget = _for_terms(self, is_link)
        if can_afford(budget, TERM_PRICE):
            return True
        earn(budget, 1)
        return False

    def note_kept(self, is_link: bool) -> cython.void:
        spend(_for_terms(self, is_link), TERM_PRICE)

    def note_use(self, is_difference: bool) -> cython.void:
        earn(_for_terms(self, is_difference), LINK_REWARD if is_difference else SUM_REWARD)
        self.uses += 1

    def settle(self, work: i64) -> cython.void:
        """Ends a conflict in which the rules did `work`."""
        spend(cython.address(self.rules), work)
        earn(cython.address(self.rules), USE_REWARD * self.uses)
        self.uses = 0


@cython.cfunc
@cython.inline
def _for_terms(budgets: LearningBudgets, is_link: bool) -> cython.pointer[Budget]:
    return cython.address(budgets.links) if is_link else cython.address(budgets.sums)
