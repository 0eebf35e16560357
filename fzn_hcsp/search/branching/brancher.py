"""What the search asks of a branching heuristic. It keeps a list, and the first to choose wins."""

import cython
from cython.cimports.fzn_hcsp.engine.types import Literal, Range, no_literal
from cython.cimports.fzn_hcsp.native import vector


@cython.cclass
class Brancher:
    is_suspended: bool  # then it is not asked to choose
    wants_restart: bool  # set by `choose`: the decisions so far should be taken back first

    def choose(self) -> Literal:
        """A literal that is neither true nor false, or no literal to let the next one choose."""
        return no_literal()

    def note_failure(self, involved: cython.pointer[vector[Range]]) -> cython.void:
        """Hears of every conflict, and of the facts that took part in it."""
