"""Cumulative by time-tabling: tasks keep out of the times that compulsory parts have filled."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Reason, View, at_least, seen_by
from cython.cimports.fzn_hcsp.native import count_below, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.scheduling.types import Effect, ProfileStep, Task, Window

# A task crosses a full stretch one duration at a time, each explained by a single moment, unless
# that would take more hops than this.
MAX_HOPS = cython.declare(i64, 8)


def post_cumulative(
    engine: Engine,
    starts: vector[View],
    durations: vector[View],
    demands: vector[View],
    capacity: View,
) -> cython.int:
    """Given any task, no duration, demand or capacity may be negative."""
    d = engine.domains
    table: TimeTable = TimeTable.__new__(TimeTable)
    table.capacity, table.priority = capacity, 2
    for index in range(starts.size()):
        task = Task(starts[index], durations[index], demands[index], d.ub(demands[index]), 0, 0)
        engine.require(at_least(task.duration, 0))
        engine.require(at_least(task.demand, 0))
        engine.require(at_least(capacity, 0))
        if d.ub(task.duration) > 0 and d.ub(task.demand) > 0:
            table.tasks.push_back(task)
            engine.watch_bounds(table, task.start.var, 0)
            engine.watch_ub(table, task.duration.var ^ 1, 0)
            engine.watch_ub(table, task.demand.var ^ 1, 0)
    sort_by(table.tasks.begin(), table.tasks.end(), _demands_more)
    engine.watch_ub(table, capacity.var, 0)
    return engine.add(table)


@cython.cfunc
def _demands_more(a: Task, b: Task) -> bool:
    if a.weight != b.weight:
        return a.weight > b.weight
    return a.start.var < b.start.var


@cython.cfunc
@cython.inline
def _precedes(a: ProfileStep, b: ProfileStep) -> bool:
    return a.time < b.time or (a.time == b.time and a.height < b.height)


@cython.final
@cython.cclass
class TimeTable(Propagator):
    """A reason's data is a window, or the complement of a task that cannot run even alone."""

    tasks: vector[Task]  # by falling demand, so that an explanation names few
    capacity: View
    profile: vector[ProfileStep]  # scratch
    peak: i64  # its greatest height
    windows: vector[Window]
    window_count: i64  # trailed

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self.windows.resize(self.window_count)
        self._list_steps(d)
        self._stack_steps(d)
        for index in range(self.tasks.size()):
            if not d.failed and d.ub(self.tasks[index].demand) + self.peak > d.ub(self.capacity):
                self._filter(d, index)
        if d.level() > 0 and self.windows.size() > self.window_count:
            d.save(cython.address(self.window_count))
            self.window_count = self.windows.size()

    @cython.cfunc
    def _note(self, first: i64, end: i64, task: i32, effect: i32) -> Reason:
        self.windows.push_back(Window(first, end, task, effect))
        return self.reason(self.windows.size() - 1)

    @cython.cfunc
    def _list_steps(self, d: Domains) -> cython.void:
        self.profile.clear()
        for index in range(self.tasks.size()):
            task = cython.address(self.tasks[index])
            demand, duration = d.lb(task.demand), d.lb(task.duration)
            task.busy_from, task.busy_until = d.ub(task.start), d.lb(task.start) + duration
            if demand > 0 and duration > 0:
                d.set_lb(self.capacity, demand, self.reason(~index))
            if demand > 0 and task.busy_from < task.busy_until:
                self.profile.push_back(ProfileStep(task.busy_from, demand))
                self.profile.push_back(ProfileStep(task.busy_until, -demand))
            else:
                task.busy_until = task.busy_from
        sort_by(self.profile.begin(), self.profile.end(), _precedes)

    @cython.cfunc
    def _stack_steps(self, d: Domains) -> cython.void:
        """Stops at an overload, so heights cannot overflow."""
        height: i64 = 0
        kept: i32 = 0
        self.peak = 0
        for step in self.profile:
            height += step.height
            self.peak = max(self.peak, height)
            if step.height > 0 and height > d.lb(self.capacity):
                reason = self._note(step.time, step.time + 1, NONE, Effect.CAPACITY)
                d.set_lb(self.capacity, height, reason)
            if d.failed:
                return
            kept -= kept > 0 and self.profile[kept - 1].time == step.time
            self.profile[kept] = ProfileStep(step.time, height)
            kept += 1
        self.profile.resize(kept)

    @cython.cfunc
    @cython.inline
    def _filter(self, d: Domains, index: i32) -> cython.void:
        task = cython.address(self.tasks[index])
        if not d.is_fixed(task.start) and d.lb(task.duration) > 0 and d.lb(task.demand) > 0:
            self._delay(d, index)
            self._advance(d, index)
        if not d.is_fixed(task.duration) and d.lb(task.demand) > 0:
            self._shorten(d, index)
        if not d.is_fixed(task.demand):
            self._lighten(d, index)

    @cython.cfunc
    @cython.inline
    def _step_at(self, time: i64) -> i32:
        """The last step at or before `time`, or else the first."""
        return count_below(self.profile.data() + 1, self.profile.size() - 1, time + 1, _time_of)

    @cython.cfunc
    @cython.inline
    def _is_full(self, d: Domains, step: i32, index: i32) -> bool:
        task = cython.address(self.tasks[index])
        if self.profile[step].height + d.lb(task.demand) <= d.ub(self.capacity):
            return False
        return not task.busy_from <= self.profile[step].time < task.busy_until

    @cython.cfunc
    def _delay(self, d: Domains, index: i32) -> cython.void:
        start, duration = self.tasks[index].start, d.lb(self.tasks[index].duration)
        for step in range(self._step_at(d.lb(start)), self.profile.size() - 1):
            end = self.profile[step + 1].time
            if self.profile[step].time >= d.lb(start) + duration:
                break
            while not d.failed and end > d.lb(start) and self._is_full(d, step, index):
                last = min(end, d.lb(start) + duration) - 1
                to = end if (end - last) // MAX_HOPS > duration else last + 1
                d.set_lb(start, to, self._note(last, to, index, Effect.LATER))

    @cython.cfunc
    def _advance(self, d: Domains, index: i32) -> cython.void:
        start, duration = self.tasks[index].start, d.lb(self.tasks[index].duration)
        last_step = min(self._step_at(d.ub(start) + duration - 1), self.profile.size() - 2)
        for step in range(last_step, -1, -1):
            time = self.profile[step].time
            if self.profile[step + 1].time <= d.ub(start):
                break
            while not d.failed and time < d.ub(start) + duration and self._is_full(d, step, index):
                first = max(time, d.ub(start))
                to = time if (first - time) // MAX_HOPS > duration else first
                d.set_ub(start, to - duration, self._note(to, first + 1, index, Effect.EARLIER))

    @cython.cfunc
    def _shorten(self, d: Domains, index: i32) -> cython.void:
        """The task ends by the first full moment from its latest start on."""
        task = cython.address(self.tasks[index])
        for step in range(self._step_at(d.ub(task.start)), self.profile.size() - 1):
            time = max(self.profile[step].time, d.ub(task.start))
            if time - d.lb(task.start) >= d.ub(task.duration):
                return
            if time < self.profile[step + 1].time and self._is_full(d, step, index):
                reason = self._note(time, time + 1, index, Effect.SHORTER)
                d.set_ub(task.duration, time - d.lb(task.start), reason)

    @cython.cfunc
    def _lighten(self, d: Domains, index: i32) -> cython.void:
        """The task takes no more than the others leave during its compulsory part.

        Its least demand may have risen since the profile was made, which only weakens this.
        """
        task = cython.address(self.tasks[index])
        first, end = d.ub(task.start), d.lb(task.start) + d.lb(task.duration)
        for step in range(self._step_at(first), self.profile.size() - 1):
            time = max(self.profile[step].time, first)
            if time >= end:
                return
            room = d.ub(self.capacity) - self.profile[step].height
            room += d.lb(task.demand) if task.busy_from <= time < task.busy_until else 0
            if time < self.profile[step + 1].time and room < d.ub(task.demand):
                d.set_ub(task.demand, room, self._note(time, time + 1, index, Effect.LIGHTER))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data < 0:
            d.because_lb(self.tasks[~data].duration, 1)
            d.because_lb(self.tasks[~data].demand, seen_by(self.capacity, fact).hi + 1)
            return
        window = self.windows[data]
        if window.effect == Effect.CAPACITY:
            self._explain_load(d, window, seen_by(self.capacity, fact).hi, at)
            return
        task = self.tasks[window.task]
        if window.effect == Effect.LIGHTER:
            demand = seen_by(task.demand, fact).lo
        else:
            demand = d.lb_at(task.demand, at)
            d.because_lb(task.demand, demand)
        window = _explain_overlap(d, task, window, fact, at)
        load = self._explain_load(d, window, d.ub_at(self.capacity, at) - demand, at)
        d.because_ub(self.capacity, load + demand - 1)

    @cython.cfunc
    def _explain_load(self, d: Domains, window: Window, room: i64, at: i32) -> i64:
        """States that other tasks took more than `room` all through the window, and how much."""
        load: i64 = 0
        for index in range(self.tasks.size()):
            task = cython.address(self.tasks[index])
            if load > room:
                break
            if d.ub(task.start) > window.first or index == window.task:
                continue
            if d.lb(task.start) + d.lb(task.duration) < window.end:
                continue
            duration, demand = d.lb_at(task.duration, at), d.lb_at(task.demand, at)
            if demand == 0 or d.ub_at(task.start, at) > window.first:
                continue
            if d.lb_at(task.start, at) + duration >= window.end:
                d.because_ub(task.start, window.first)
                d.because_lb(task.start, window.end - duration)
                d.because_lb(task.duration, duration)
                d.because_lb(task.demand, demand)
                load += demand
        return load


@cython.cfunc
def _explain_overlap(d: Domains, task: Task, window: Window, fact: Range, at: i32) -> Window:
    """States why the values of `fact` would put the task into the window, narrowed to fit them."""
    if window.effect == Effect.SHORTER:
        duration = seen_by(task.duration, fact).lo
    else:
        duration = d.lb_at(task.duration, at)
        d.because_lb(task.duration, duration)
    if window.effect == Effect.LATER:
        window.end = max(seen_by(task.start, fact).hi, window.first) + 1
    else:
        d.because_ub(task.start, window.end - 1)
    if window.effect == Effect.EARLIER:
        window.first = min(seen_by(task.start, fact).lo + duration, window.end) - 1
    else:
        d.because_lb(task.start, window.first + 1 - duration)
    return window


@cython.cfunc
@cython.inline
def _time_of(step: ProfileStep) -> i64:
    return step.time
