"""Cumulative by time-tabling: starts avoid the times that compulsory parts have filled."""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.propagator import Propagator
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Reason, View, at_least, seen_by
from cython.cimports.fzn_hcsp.native import i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.types import Step, Task, Window


def post_cumulative(
    engine: Engine,
    starts: vector[View],
    durations: vector[View],
    demands: vector[View],
    capacity: View,
) -> cython.int:
    """Given any task, no duration, demand or capacity may be negative."""
    table: TimeTable = TimeTable.__new__(TimeTable)
    table.capacity, table.priority = capacity, 2
    for index in range(starts.size()):
        task = Task(starts[index], durations[index], demands[index], 0, 0)
        table.tasks.push_back(task)
        engine.require(at_least(task.duration, 0))
        engine.require(at_least(task.demand, 0))
        engine.require(at_least(capacity, 0))
        engine.watch_bounds(table, task.start.var, 0)
        engine.watch_ub(table, task.duration.var ^ 1, 0)
        engine.watch_ub(table, task.demand.var ^ 1, 0)
    engine.watch_ub(table, capacity.var, 0)
    return engine.add(table)


@cython.cfunc
def _precedes(a: Step, b: Step) -> bool:
    return a.time < b.time or (a.time == b.time and a.height < b.height)


@cython.final
@cython.cclass
class TimeTable(Propagator):
    """A reason's data is a window, or the complement of a task that needs the capacity alone."""

    tasks: vector[Task]
    capacity: View
    profile: vector[Step]  # scratch
    windows: vector[Window]
    window_count: i64  # trailed

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self.windows.resize(self.window_count)
        self._list_steps(d)
        self._stack_steps(d)
        for index in range(self.tasks.size()):
            task = self.tasks[index]
            if not d.failed and not d.is_fixed(task.start) and d.lb(task.duration) > 0:
                self._delay(d, index)
                self._advance(d, index)
        if d.level() > 0:
            d.save(cython.address(self.window_count))
            self.window_count = self.windows.size()

    @cython.cfunc
    def _note(self, first: i64, end: i64, task: i32) -> Reason:
        self.windows.push_back(Window(first, end, task))
        return self.reason(self.windows.size() - 1)

    @cython.cfunc
    def _list_steps(self, d: Domains) -> cython.void:
        self.profile.clear()
        for index in range(self.tasks.size()):
            task = cython.address(self.tasks[index])
            demand = d.lb(task.demand) if d.lb(task.duration) > 0 else 0
            task.busy_from = d.ub(task.start)
            task.busy_until = d.lb(task.start) + d.lb(task.duration)
            if demand > 0:
                d.set_lb(self.capacity, demand, self.reason(~index))
                if task.busy_from < task.busy_until:
                    self.profile.push_back(Step(task.busy_from, demand))
                    self.profile.push_back(Step(task.busy_until, -demand))
        sort_by(self.profile.begin(), self.profile.end(), _precedes)

    @cython.cfunc
    def _stack_steps(self, d: Domains) -> cython.void:
        """Stops at an overload, so heights cannot overflow."""
        height: i64 = 0
        kept: i32 = 0
        for step in self.profile:
            height += step.height
            if step.height > 0 and height > d.lb(self.capacity):
                d.set_lb(self.capacity, height, self._note(step.time, step.time + 1, NONE))
            if d.failed:
                return
            kept -= kept > 0 and self.profile[kept - 1].time == step.time
            self.profile[kept] = Step(step.time, height)
            kept += 1
        self.profile.resize(kept)

    @cython.cfunc
    def _steps_before(self, time: i64) -> i32:
        low: i32 = 0
        high = self.profile.size()
        while low < high:
            middle = (low + high) >> 1
            if self.profile[middle].time < time:
                low = middle + 1
            else:
                high = middle
        return low

    @cython.cfunc
    def _is_full(self, d: Domains, step: i32, index: i32) -> bool:
        task = cython.address(self.tasks[index])
        if task.busy_from <= self.profile[step].time < task.busy_until:
            return False
        return self.profile[step].height + d.lb(task.demand) > d.ub(self.capacity)

    @cython.cfunc
    def _delay(self, d: Domains, index: i32) -> cython.void:
        start, duration = self.tasks[index].start, d.lb(self.tasks[index].duration)
        for step in range(max(self._steps_before(d.lb(start)) - 1, 0), self.profile.size() - 1):
            finish, end = d.lb(start) + duration, self.profile[step + 1].time
            if d.failed or self.profile[step].time >= finish:
                break
            if end > d.lb(start) and self._is_full(d, step, index):
                d.set_lb(start, end, self._note(min(end, finish) - 1, end, index))

    @cython.cfunc
    def _advance(self, d: Domains, index: i32) -> cython.void:
        start, duration = self.tasks[index].start, d.lb(self.tasks[index].duration)
        steps = min(self._steps_before(d.ub(start) + duration), self.profile.size() - 1)
        for step in range(steps - 1, -1, -1):
            latest, first = d.ub(start), self.profile[step].time
            if d.failed or self.profile[step + 1].time <= latest:
                break
            if first < latest + duration and self._is_full(d, step, index):
                d.set_ub(start, first - duration, self._note(first, max(first, latest) + 1, index))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        if data < 0:
            d.because_lb(self.tasks[~data].duration, 1)
            d.because_lb(self.tasks[~data].demand, seen_by(self.capacity, fact).hi + 1)
            return
        window = self.windows[data]
        if window.task == NONE:
            self._explain_load(d, window, seen_by(self.capacity, fact).hi, at)
            return
        task = self.tasks[window.task]
        duration, demand = d.lb_at(task.duration, at), d.lb_at(task.demand, at)
        d.because_lb(task.duration, duration)
        d.because_lb(task.demand, demand)
        if fact.var == task.start.var:
            d.because_ub(task.start, window.end - 1)
        else:
            d.because_lb(task.start, window.first + 1 - duration)
        load = self._explain_load(d, window, d.ub_at(self.capacity, at) - demand, at)
        d.because_ub(self.capacity, load + demand - 1)

    @cython.cfunc
    def _explain_load(self, d: Domains, window: Window, room: i64, at: i32) -> i64:
        """States that other tasks took more than `room` all through the window, and how much."""
        load: i64 = 0
        for index in range(self.tasks.size()):
            task = self.tasks[index]
            if load > room:
                break
            if index == window.task or d.ub_at(task.start, at) > window.first:
                continue
            duration, demand = d.lb_at(task.duration, at), d.lb_at(task.demand, at)
            if demand > 0 and d.lb_at(task.start, at) + duration >= window.end:
                d.because_ub(task.start, window.first)
                d.because_lb(task.start, window.end - duration)
                d.because_lb(task.duration, duration)
                d.because_lb(task.demand, demand)
                load += demand
        return load
