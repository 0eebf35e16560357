"""A propagator too slow for the queue. The search runs it at a fixpoint, before it decides."""

import cython
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.native import i64


@cython.cclass
class LatePropagator(Propagator):
    work: i64  # in the search's own unit, a step of propagation

    def step(self) -> bool:
        """Works for some milliseconds at most, and may raise. False if it had nothing to do."""
        return False

    def statistics(self) -> dict[str, int]:
        return {}
