"""Failed-literal probing: a bound whose value fails by propagation alone moves on."""

import cython
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import Var, at_least, opposite, plain
from cython.cimports.fzn_hcsp.native import i64

WORK_PER_PROBE_STEP = cython.declare(i64, 50)  # so probing takes a fiftieth of the propagation
STEPS_PER_FIND = cython.declare(i64, 500)  # that a success earns


@cython.cclass
class Prober:
    engine: Engine
    end: Var  # of the model's variables
    cursor: Var  # the signed variable whose upper bound is next
    spent: i64  # steps of propagation, less those earned
    delay: i64  # the steps of propagation before it starts

    def __init__(self, engine: Engine, delay: i64) -> None:
        self.engine, self.delay = engine, delay
        self.end = engine.domains.upper.size()

    def probe(self) -> cython.int:
        """From a fixpoint at the root. It may leave the root failed, or with more to propagate."""
        engine, d = self.engine, self.engine.domains
        for _ in range(self.end):
            if self.spent >= (engine.propagations - self.delay) // WORK_PER_PROBE_STEP:
                break
            self.cursor = (self.cursor + 1) % self.end
            if d.width(self.cursor) == 0:
                continue
            before = engine.propagations
            literal = at_least(plain(self.cursor), d.upper[self.cursor])
            d.open_level()
            d.decide(literal)
            is_possible: bool = engine.propagate()
            engine.backtrack(0)
            self.spent += engine.propagations - before
            if not is_possible:
                self.spent -= STEPS_PER_FIND if d.width(self.cursor) == 1 else 0
                engine.require(opposite(literal))
                if not engine.propagate() or engine.is_creeping:
                    break
        return 0
