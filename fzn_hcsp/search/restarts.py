"""How many conflicts each run between two restarts may have, and who leads it."""

import cython
from cython.cimports.fzn_hcsp.native import INFINITY, i64, leading_zeros, random_below, u64

from fzn_hcsp.model.plan import RestartSchedule, SearchPlan
from fzn_hcsp.model.settings import Settings

ANNOTATION_SHARE = cython.declare(i64, 4)  # under -f, its runs are this many times shorter


@cython.cclass
class Restarts:
    schedule: RestartSchedule
    is_own: bool  # the schedule is not the model's
    alternates: bool  # between the annotation and activity
    is_annotated: bool  # this run follows the annotation
    count: i64
    conflicts_left: i64  # in this run

    def __init__(self, plan: SearchPlan, settings: Settings) -> None:
        self.is_annotated = len(plan.phases) > 0 and not settings.ignores_annotation
        self.alternates = settings.free_search and self.is_annotated
        self.is_own = settings.free_search or not (plan.restarts or plan.phases)
        self.schedule = RestartSchedule("luby", settings.restart_scale)
        if not self.is_own:
            self.schedule = plan.restarts or RestartSchedule("none")
        self.conflicts_left = _run_length(self.schedule, 1)

    def begin_run(self, random: cython.pointer[u64]) -> cython.int:
        self.count += 1
        self.is_annotated ^= self.alternates
        length = _run_length(
            self.schedule, (self.count // 2 if self.alternates else self.count) + 1
        )
        if self.alternates and self.is_annotated:
            length = length // ANNOTATION_SHARE + 1
        if self.is_own:  # a little jitter, through which the seed varies the search
            length += random_below(random, length // 8 + 1)
        self.conflicts_left = length
        return 0


@cython.cfunc
@cython.exceptval(-1)
def _run_length(schedule: RestartSchedule, run: i64) -> i64:
    """Runs count from 1."""
    if schedule.kind == "constant":
        return min(schedule.scale, INFINITY)
    if schedule.kind == "linear":
        return min(schedule.scale * run, INFINITY)
    if schedule.kind == "luby":
        return min(schedule.scale * _luby(run), INFINITY)
    if schedule.kind == "geometric":
        try:
            return min(int(schedule.scale * schedule.base ** (run - 1)), INFINITY)
        except OverflowError:
            return INFINITY
    return INFINITY


@cython.cfunc
def _luby(run: i64) -> i64:
    """1, 1, 2, 1, 1, 2, 4, ..."""
    while run & (run + 1):
        run -= (cython.cast(i64, 1) << (63 - leading_zeros(run))) - 1
    return (run + 1) >> 1
