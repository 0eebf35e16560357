"""Cumulative by time-table edge-finding, after Vilím, and Schutt, Feydy and Stuckey.

A window of time must hold the compulsory parts in it, and the whole of each task that cannot leave
it. Explanations count all that each task must put into the window, which is at least as much.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import NONE, Range, Reason, View, seen_by
from cython.cimports.fzn_hcsp.native import MAX_VALUE, ceil_div, f64, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.budgeting import Budgeted
from cython.cimports.fzn_hcsp.propagators.scheduling.types import Effect, Load, Task, Window

MAX_TASKS = cython.declare(i32, 300)  # a run is quadratic
RUN_PRICE = cython.declare(i32, 8)  # in the runs of a budgeted propagator


def post_energy(
    engine: Engine,
    starts: vector[View],
    durations: vector[View],
    demands: vector[View],
    capacity: View,
) -> cython.int:
    """Beside a time-table. It leaves out a resource whose energies could overflow."""
    d = engine.domains
    energy: Energy = Energy.__new__(Energy)
    energy.capacity, energy.priority, energy.is_budgeted = capacity, 3, True
    horizon: f64 = 1
    height: f64 = d.ub(capacity)
    for index in range(starts.size()):
        task = Task(starts[index], durations[index], demands[index], 0, 0, 0)
        if d.ub(task.duration) > 0 and d.ub(task.demand) > 0:
            energy.tasks.push_back(task)
            horizon = max(horizon, -d.lb(task.start), d.ub(task.start) + d.ub(task.duration))
            height += d.ub(task.demand)
    if not 2 < energy.tasks.size() <= MAX_TASKS or 4 * horizon * height > MAX_VALUE:
        return 0
    for task in energy.tasks:
        engine.watch_bounds(energy, task.start.var, 0)
        engine.watch_ub(energy, task.duration.var ^ 1, 0)
        engine.watch_ub(energy, task.demand.var ^ 1, 0)
    engine.watch_ub(energy, capacity.var, 0)
    return engine.add(energy)


@cython.cfunc
def _starts_later(a: Load, b: Load) -> bool:
    return a.earliest > b.earliest or (a.earliest == b.earliest and a.task < b.task)


@cython.cfunc
@cython.inline
def _overlap(start: i64, duration: i64, window: Window) -> i64:
    return max(min(start + duration, window.end) - max(start, window.first), 0)


@cython.final
@cython.cclass
class Energy(Budgeted):
    """A reason's data is where its window stands in the records."""

    tasks: vector[Task]
    capacity: View
    # Scratch, with time running one way or the other:
    is_backwards: bool
    loads: vector[Load]  # by falling earliest start

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        for _ in range(RUN_PRICE):
            self.note_run(self.tasks.size())
        changes, self.is_unfinished = d.changes.size(), False
        for direction in range(2):
            self.is_backwards = direction == 1
            self._read_loads(d)
            for index in range(self.loads.size()):
                self._sweep(d, index)
                self.is_unfinished = d.changes.size() > changes  # cheaper propagators go next
                if d.failed or self.is_unfinished:
                    return

    @cython.cfunc
    def _read_loads(self, d: Domains) -> cython.void:
        self.loads.clear()
        for index in range(self.tasks.size()):
            task = self.tasks[index]
            length, demand = d.lb(task.duration), d.lb(task.demand)
            earliest, latest = d.lb(task.start), d.ub(task.start) + length
            if self.is_backwards:
                earliest, latest = -latest, -earliest
            if length > 0 and demand > 0:
                self.loads.push_back(Load(earliest, latest, length, demand, 0, 0, index))
        sort_by(self.loads.begin(), self.loads.end(), _starts_later)
        d.visits += 2 * self.loads.size() * self.loads.size()
        for other in self.loads:
            first, end = other.latest - other.length, other.earliest + other.length
            for index in range(self.loads.size() if first < end else 0):
                load = cython.address(self.loads[index])
                load.busy_from_earliest += other.demand * max(end - max(first, load.earliest), 0)
                load.busy_from_latest += other.demand * max(end - max(first, load.latest), 0)

    @cython.cfunc
    def _sweep(self, d: Domains, last: i32) -> cython.void:
        """The windows that close at the latest end of one task, from the shortest up."""
        end, busy_after = self.loads[last].latest, self.loads[last].busy_from_latest
        most, least = d.ub(self.capacity), d.lb(self.capacity)
        enclosed: i64 = 0  # but for the compulsory parts
        greediest: i32 = NONE  # of the tasks that can leave the window, if started at once
        greed: i64 = 0
        for index in range(self.loads.size()):
            load = cython.address(self.loads[index])
            if load.earliest >= end:
                continue
            inside = max(min(end, load.latest) - (load.latest - load.length), 0)
            compulsory = max(min(end, load.earliest + load.length) - (load.latest - load.length), 0)
            enclosed += load.demand * (inside - compulsory)
            wanted = load.demand * (min(end - load.earliest, load.length) - inside)
            if wanted > greed:
                greediest, greed = index, wanted
            energy, span = enclosed + load.busy_from_earliest - busy_after, end - load.earliest
            if energy > least * span:
                reason = self._note(d, Window(load.earliest, end, NONE, Effect.CAPACITY))
                d.set_lb(self.capacity, ceil_div(energy, span), reason)
                return
            if greed > most * span - energy:
                self._delay(d, self.loads[greediest], load.earliest, end, most * span - energy)
                return

    @cython.cfunc
    def _delay(self, d: Domains, load: Load, first: i64, end: i64, room: i64) -> cython.void:
        """The task can put only so much more into the window than it must."""
        earliest = end - max(end - (load.latest - load.length), 0) - room // load.demand
        start = self.tasks[load.task].start
        if self.is_backwards:
            reason = self._note(d, Window(first, end, load.task, Effect.EARLIER))
            d.set_ub(start, -earliest - load.length, reason)
        else:
            d.set_lb(start, earliest, self._note(d, Window(first, end, load.task, Effect.LATER)))

    @cython.cfunc
    def _note(self, d: Domains, window: Window) -> Reason:
        reason = self.reason(d.records.size())
        d.records.push_back(-window.end if self.is_backwards else window.first)
        d.records.push_back(-window.first if self.is_backwards else window.end)
        d.records.push_back(window.task)
        d.records.push_back(window.effect)
        return reason

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        self.note_use()
        record = d.records.data() + data
        window = Window(record[0], record[1], record[2], record[3])
        if window.effect == Effect.CAPACITY:
            room = seen_by(self.capacity, fact).hi * (window.end - window.first)
        else:
            d.because_ub(self.capacity, d.ub_at(self.capacity, at))
            room = d.ub_at(self.capacity, at) * (window.end - window.first)
            room -= self._explain_own(d, window, fact, at)
        spare = -room - 1
        for index in range(self.tasks.size()):
            spare += self._least_overlap(d, index, window, at) * d.lb_at(
                self.tasks[index].demand, at
            )
        for index in range(self.tasks.size()):
            task, overlap = self.tasks[index], self._least_overlap(d, index, window, at)
            demand = d.lb_at(task.demand, at)
            waived = min(spare // demand, overlap) if demand > 0 else overlap
            spare -= waived * demand
            if waived < overlap:
                _because_inside(d, task, window, overlap - waived, at)

    @cython.cfunc
    def _least_overlap(self, d: Domains, index: i32, window: Window, at: i32) -> i64:
        """0 for the task that was moved."""
        if index == window.task:
            return 0
        start, duration = self.tasks[index].start, d.lb_at(self.tasks[index].duration, at)
        early, late = d.lb_at(start, at), d.ub_at(start, at)
        return min(_overlap(early, duration, window), _overlap(late, duration, window))

    @cython.cfunc
    def _explain_own(self, d: Domains, window: Window, fact: Range, at: i32) -> i64:
        """States why the starts in `fact` would put energy into the window, and how much."""
        task = self.tasks[window.task]
        gone = seen_by(task.start, fact)
        duration, demand = d.lb_at(task.duration, at), d.lb_at(task.demand, at)
        if window.effect == Effect.LATER:
            gone.lo = min(d.lb_at(task.start, at), gone.hi)
        else:
            gone.hi = max(d.ub_at(task.start, at), gone.lo)
        overlap = min(_overlap(gone.lo, duration, window), _overlap(gone.hi, duration, window))
        d.because_lb(task.duration, duration)
        d.because_lb(task.demand, demand)
        if window.effect == Effect.LATER:
            d.because_lb(task.start, window.first + overlap - duration)
        else:
            d.because_ub(task.start, window.end - overlap)
        return overlap * demand


@cython.cfunc
def _because_inside(d: Domains, task: Task, window: Window, overlap: i64, at: i32) -> cython.void:
    duration = d.lb_at(task.duration, at)
    d.because_lb(task.start, window.first + overlap - duration)
    d.because_ub(task.start, window.end - overlap)
    d.because_lb(task.duration, duration)
    d.because_lb(task.demand, d.lb_at(task.demand, at))
