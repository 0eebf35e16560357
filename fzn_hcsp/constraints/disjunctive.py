"""`disjunctive(starts, durations)`. A task of no duration may not lie inside another."""

from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.model.types import Consistency
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.propagators.scheduling.disjunctive import post_disjunctive


def post(c: Posting) -> None:
    starts, durations = c.views(0), c.views(1)
    post_disjunctive(c.engine, starts, durations, c.record.consistency == Consistency.DEFAULT)


def holds(c: Assignment) -> bool:
    starts, durations = c.values(0), c.values(1)
    for task in range(starts.size()):
        if durations[task] < 0:
            return False
        for other in range(task):
            if -durations[task] < starts[task] - starts[other] < durations[other]:
                return False
    return True
