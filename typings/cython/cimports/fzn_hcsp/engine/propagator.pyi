from cython.cimports.fzn_hcsp.engine.types import Reason

from fzn_hcsp.engine import propagator

class Propagator(propagator.Propagator):
    def reason(self, data: int) -> Reason: ...
