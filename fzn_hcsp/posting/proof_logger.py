"""The hooks through which loading and search tell a proof what they did."""

import cython
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.native import i32, i64
from cython.cimports.fzn_hcsp.posting.variables import Variables


@cython.cclass
class ProofLogger(Propagator):
    """This one takes no notice. It is a propagator so that a proof can watch the root."""

    def note_variables(self, variables: Variables) -> cython.int:
        """They are all made, and no constraint is posted."""
        return 0

    def note_posted(self, tag: i32) -> cython.int:
        """What the engine has gained since the last call is due to this constraint, from 1."""
        return 0

    def note_analysis(self, analysis: object) -> cython.int:
        """Loading is over, and this will analyse the conflicts."""
        return 0

    def before_propagation(self) -> cython.int:
        return 0

    def note_learned(self) -> cython.int:
        """The last conflict's clause has been stored, unless it is empty."""
        return 0

    def note_root_failure(self) -> cython.int:
        return 0

    def conclude(self, cost: i64) -> cython.int:
        """The search has shown that no solution costs less; with INFINITY, that there is none."""
        return 0
