"""`cumulative(starts, durations, demands, capacity)`."""

from cython.cimports.fzn_hcsp.model.arguments import Assignment
from cython.cimports.fzn_hcsp.native import i128
from cython.cimports.fzn_hcsp.posting.arguments import Posting
from cython.cimports.fzn_hcsp.propagators.scheduling.cumulative import post_cumulative
from cython.cimports.fzn_hcsp.propagators.scheduling.energy import post_energy


def post(c: Posting) -> None:
    starts, durations, demands, capacity = c.views(0), c.views(1), c.views(2), c.view(3)
    post_cumulative(c.engine, starts, durations, demands, capacity)
    if c.may_strengthen and not c.engine.domains.failed:
        post_energy(c.engine, starts, durations, demands, capacity)


def holds(c: Assignment) -> bool:
    """The load is greatest where some task starts."""
    starts, durations, demands, capacity = c.values(0), c.values(1), c.values(2), c.value(3)
    for task in range(starts.size()):
        load: i128 = 0
        for other in range(starts.size()):
            if 0 <= starts[task] - starts[other] < durations[other]:
                load += demands[other]
        if load > capacity or durations[task] < 0 or demands[task] < 0:
            return False
    return True
