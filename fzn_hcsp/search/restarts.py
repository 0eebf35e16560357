"""When to restart, and what kind of run comes next.

A schedule gives each run its conflicts. Our own also has a stable and a focused mode by turns, and
under -f gives every other run to the model's annotation. Within a focused run, the search goes back
whenever the latest conflicts have had more glue than usual.
"""

import cython
from cython.cimports.fzn_hcsp.native import INFINITY, f64, i32, i64, leading_zeros, random_below, u64

from fzn_hcsp.model.plan import RestartSchedule, SearchPlan
from fzn_hcsp.model.settings import Settings

ANNOTATION_SHARE = cython.declare(i64, 4)  # its runs are this many times shorter
FIRST_MODE = cython.declare(i64, 10)  # in shortest runs; the nth pair is n times as long
FAST_RATE = cython.declare(f64, 1 / 32.0)  # of the two moving averages of glue
SLOW_RATE = cython.declare(f64, 1 / 4096.0)
MARGIN = cython.declare(f64, 1.1)
LEAST_FOCUS = cython.declare(i64, 10)  # conflicts before the search goes back again
FOC = cython.declare(i64, 2)
STAB = cython.declare(i64, 1)


@cython.cclass
class Restarts:
    schedule: RestartSchedule
    is_own: bool  # the schedule is not the model's
    alternates: bool  # between the annotation and activity
    is_annotated: bool  # this run follows the annotation
    is_focused: bool
    count: i64
    conflicts: i64
    run_end: i64  # in conflicts, as are the next two
    mode_end: i64
    focused_at: i64
    modes: i64
    fast_glue: f64
    slow_glue: f64

    def __init__(self, plan: SearchPlan, settings: Settings) -> None:
        self.is_annotated = len(plan.phases) > 0 and not settings.ignores_annotation
        self.alternates = settings.free_search and self.is_annotated
        self.is_own = settings.free_search or not (plan.restarts or plan.phases)
        self.schedule = RestartSchedule("luby", settings.restart_scale)
        if not self.is_own:
            self.schedule = plan.restarts or RestartSchedule("none")
        self.run_end = _run_length(self.schedule, 1)
        self.mode_end = FIRST_MODE * settings.restart_scale if self.is_own else INFINITY

    def note_conflict(self, glue: i32) -> cython.void:
        self.conflicts += 1
        self.fast_glue += (glue - self.fast_glue) * max(FAST_RATE, 1.0 / self.conflicts)
        self.slow_glue += (glue - self.slow_glue) * max(SLOW_RATE, 1.0 / self.conflicts)

    def has_lost_focus(self) -> bool:
        """If so, it does not say so again for some conflicts."""
        if not self.is_focused or self.is_annotated:
            return False
        if self.conflicts < self.focused_at + LEAST_FOCUS:
            return False
        if self.fast_glue < MARGIN * self.slow_glue:
            return False
        self.focused_at = self.conflicts
        return True

    def begin_run(self, random: cython.pointer[u64]) -> cython.int:
        self.count += 1
        if self.conflicts >= self.mode_end:
            self.modes += 1
            self.is_focused = self.modes & 1 if FOC == 2 else FOC
            self.mode_end = self.conflicts + FIRST_MODE * self.schedule.scale * (self.modes // 2 + 1)
        self.is_annotated ^= self.alternates
        length = _run_length(self.schedule, (self.count >> self.alternates) + 1)
        if self.alternates and self.is_annotated:
            length = length // ANNOTATION_SHARE + 1
        if self.is_own:  # a little jitter, through which the seed varies the search
            length += random_below(random, length // 8 + 1)
        self.focused_at, self.run_end = self.conflicts, self.conflicts + length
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
