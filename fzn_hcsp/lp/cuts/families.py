"""The families of cuts in use, in the order that they are tried."""

from fzn_hcsp.lp.cuts.aggregation import AggregationCuts
from fzn_hcsp.lp.cuts.completion_times import CompletionTimeCuts
from fzn_hcsp.lp.cuts.covers import CoverCuts
from fzn_hcsp.lp.cuts.gomory import GomoryCuts
from fzn_hcsp.lp.cuts.implications import ImplicationCuts
from fzn_hcsp.lp.cuts.subtours import SubtourCuts

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from cython.cimports.fzn_hcsp.engine.engine import Engine
    from cython.cimports.fzn_hcsp.lp.cuts.separator import Separator
    from cython.cimports.fzn_hcsp.lp.highs import LpSolver


def separators_for(solver: "LpSolver", engine: "Engine") -> "list[Separator]":
    return [
        SubtourCuts(solver),
        CompletionTimeCuts(solver),
        ImplicationCuts(solver, engine),
        CoverCuts(solver),
        AggregationCuts(solver),
        GomoryCuts(solver),
    ]
