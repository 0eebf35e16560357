from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.types import Reason

from fzn_hcsp.engine import propagator

class Propagator(propagator.Propagator):
    def reason(self, data: int) -> Reason: ...

class Guarded(propagator.Guarded, Propagator):
    def link(self, d: Domains, data: int) -> int: ...
