"""Failed-literal probing: a bound whose value fails by propagation alone moves on."""

import cython
from cython.cimports.fzn_hcsp.engine.budget import Budget, can_afford, earn, spend
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Var, at_least, opposite, plain
from cython.cimports.fzn_hcsp.native import INFINITY, i64

# The budget counts steps of propagation: each earns 1, whoever takes it.
STEP_PRICE = cython.declare(i64, 50)  # so probing takes a fiftieth of the propagation
FIXING_REWARD = cython.declare(i64, 500 * STEP_PRICE)


@cython.cclass
class Prober:
    engine: Engine
    end: Var  # of the model's variables
    cursor: Var  # the signed variable whose upper bound is next
    budget: Budget
    steps_seen: i64

    def __init__(self, engine: Engine, delay: i64) -> None:
        """It starts after `delay` steps of propagation."""
        self.engine, self.budget = engine, Budget(-delay, INFINITY)
        self.end = engine.domains.upper.size()

    def probe(self) -> cython.int:
        """From a fixpoint at the root. It may leave the root failed, or with more to propagate."""
        engine, d, budget = self.engine, self.engine.domains, cython.address(self.budget)
        for _ in range(self.end):
            earn(budget, engine.propagations - self.steps_seen)
            self.steps_seen = engine.propagations
            if not can_afford(budget, STEP_PRICE):
                break
            self.cursor = (self.cursor + 1) % self.end
            if d.width(self.cursor) == 0:
                continue
            literal = at_least(plain(self.cursor), d.upper[self.cursor])
            d.open_level()
            d.decide(literal)
            is_possible: bool = engine.propagate()
            engine.backtrack(0)
            spend(budget, STEP_PRICE * (engine.propagations - self.steps_seen))
            if not is_possible:
                earn(budget, FIXING_REWARD if d.width(self.cursor) == 1 else 0)
                engine.require(opposite(literal))
                if not engine.propagate() or engine.is_creeping:
                    break
        return 0
