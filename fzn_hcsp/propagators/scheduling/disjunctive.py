"""Tasks that may not overlap: overload checking, edge-finding and detectable precedences.

Each rule takes O(n²), and raises earliest starts. Run with time reversed, it lowers latest ends.
"""

import cython
from cython.cimports.fzn_hcsp.engine.domains import Domains
from cython.cimports.fzn_hcsp.engine.engine import Engine
from cython.cimports.fzn_hcsp.engine.types import (
    NONE,
    Range,
    Reason,
    View,
    at_least,
    negated,
    seen_by,
    shifted,
)
from cython.cimports.fzn_hcsp.native import INFINITY, i32, i64, sort_by, vector
from cython.cimports.fzn_hcsp.propagators.budgeting import Budgeted
from cython.cimports.fzn_hcsp.propagators.scheduling.types import Job, Ordering


def post_disjunctive(
    engine: Engine, starts: vector[View], durations: vector[View], is_budgeted: bool
) -> cython.int:
    d = engine.domains
    machine: Machine = Machine.__new__(Machine)
    machine.priority, machine.is_budgeted = 2, is_budgeted
    machine.starts = starts
    machine.durations = durations
    for task in range(starts.size()):
        engine.require(at_least(durations[task], 0))
        engine.watch_bounds(machine, starts[task].var, 0)
        engine.watch_bounds(machine, durations[task].var, 0)
        machine.jobs.push_back(machine.job(d, task, False, 0))
    return engine.add(machine)


@cython.cfunc
@cython.inline
def _starts_later(a: Job, b: Job) -> bool:
    return a.earliest > b.earliest or (a.earliest == b.earliest and a.task < b.task)


@cython.final
@cython.cclass
class Machine(Budgeted):
    """A reason's data is an ordering."""

    starts: vector[View]
    durations: vector[View]
    first_free: i64  # trailed: the tasks before it are fixed
    orderings: vector[Ordering]
    ordering_count: i64  # trailed
    # Scratch:
    jobs: vector[Job]  # by falling earliest start
    work: vector[i64]  # by job: the length of it and those before it that end by some time
    gathered: i32  # of them, by an explanation
    since: i32
    is_backwards: bool

    @cython.cfunc
    def notify(self, d: Domains, tag: i64, amount: i64) -> bool:
        """It never skips the last fixing, so it decides the constraint alone."""
        return Budgeted.notify(self, d, tag, amount) or self._is_all_fixed(d)

    @cython.cfunc
    def _is_all_fixed(self, d: Domains) -> bool:
        while self.first_free < self.starts.size():
            task = self.first_free
            if not (d.is_fixed(self.starts[task]) and d.is_fixed(self.durations[task])):
                return False
            d.save(cython.address(self.first_free))
            self.first_free += 1
        return True

    @cython.cfunc
    @cython.inline
    def job(self, d: Domains, task: i32, is_backwards: bool, at: i32) -> Job:
        length = d.lb_at(self.durations[task], at)
        start = negated(shifted(self.starts[task], length)) if is_backwards else self.starts[task]
        return Job(start, d.lb_at(start, at), d.ub_at(start, at) + length, length, task)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.void:
        self.note_run(self.jobs.size())
        self.orderings.resize(self.ordering_count)
        self.work.resize(self.jobs.size())
        for side in range(2):
            self.since, self.is_backwards = d.changes.size(), side == 1
            for index in range(self.jobs.size()):
                self.jobs[index] = self.job(d, index, self.is_backwards, self.since)
            sort_by(self.jobs.begin(), self.jobs.end(), _starts_later)
            for index in range(self.jobs.size()):
                if not d.failed:
                    self._find_edges(d, self.jobs[index].latest)
                if not d.failed:
                    self._follow_detected(d, self.jobs[index])
        if d.level() > 0 and self.orderings.size() > self.ordering_count:
            d.save(cython.address(self.ordering_count))
            self.ordering_count = self.orderings.size()

    @cython.cfunc
    def _note(self, window: i64, first: i64, end: i64, task: i32) -> Reason:
        self.orderings.push_back(Ordering(window, first, end, task, self.since, self.is_backwards))
        return self.reason(self.orderings.size() - 1)

    @cython.cfunc
    def _follow_detected(self, d: Domains, job: Job) -> cython.void:
        """The job follows all those that must start before it can end."""
        work: i64 = 0
        first = bound = job.earliest
        for index in range(self.jobs.size()):
            other = cython.address(self.jobs[index])
            if other.latest - other.length < job.earliest + job.length and other.task != job.task:
                work += other.length
                if other.earliest + work > bound:
                    first, bound = other.earliest, other.earliest + work
                    if bound > job.latest:  # it fails, and going on could overflow
                        break
        if bound > d.lb(job.start):
            d.set_lb(job.start, bound, self._note(first, first, INFINITY, job.task))

    @cython.cfunc
    def _find_edges(self, d: Domains, end: i64) -> cython.void:
        """A job that does not fit among those that are done by `end` follows them all."""
        work: i64 = 0
        first = done = -INFINITY
        for index in range(self.jobs.size()):
            job = cython.address(self.jobs[index])
            if job.latest <= end:
                work += job.length
                if job.earliest + work > done:
                    first, done = job.earliest, job.earliest + work
                if done > end:
                    d.fail(self._note(first, first, end, NONE))
                    return
            self.work[index] = work
        window = reach = -INFINITY  # the start, so far, from which their work reaches furthest
        for index in range(self.jobs.size() - 1, -1, -1):
            job = cython.address(self.jobs[index])
            if job.earliest >= done:
                return
            if job.earliest + self.work[index] >= reach:
                window, reach = job.earliest, job.earliest + self.work[index]
            if job.latest > end and reach + job.length > end and done > d.lb(job.start):
                d.set_lb(job.start, done, self._note(min(window, first), first, end, job.task))

    @cython.cfunc
    def explain(self, d: Domains, fact: Range, data: i32, at: i32) -> cython.void:
        self.note_use()
        ordering = self.orderings[data]
        if ordering.task == NONE:
            self._explain_overload(d, ordering)
            return
        job = self.job(d, ordering.task, ordering.is_backwards, ordering.since)
        d.because_lb(self.durations[job.task], job.length)
        if ordering.end == INFINITY:
            self._explain_detected(d, ordering, job, seen_by(job.start, fact).hi + 1)
        else:
            self._explain_edge(d, ordering, job, seen_by(job.start, fact).hi + 1)

    @cython.cfunc
    def _gather(self, d: Domains, ordering: Ordering, latest_start: i64, enough: i64) -> i64:
        """Lists in `jobs` the others that the ordering rests on, and returns their work."""
        work: i64 = 0
        count: i32 = 0
        for task in range(self.starts.size()):
            job = self.job(d, task, ordering.is_backwards, ordering.since)
            is_inside: bool = job.earliest >= ordering.window and job.latest <= ordering.end
            if is_inside and job.latest - job.length <= latest_start and task != ordering.task:
                d.because_lb(self.durations[task], job.length)
                self.jobs[count] = job
                count += 1
                work += job.length
                if work >= enough:
                    break
        self.gathered = count
        return work

    @cython.cfunc
    def _explain_overload(self, d: Domains, ordering: Ordering) -> cython.void:
        work = self._gather(d, ordering, INFINITY, ordering.end - ordering.window + 1)
        for index in range(self.gathered):
            job = self.jobs[index]
            d.because_lb(job.start, ordering.window)
            d.because_ub(job.start, ordering.window + work - 1 - job.length)

    @cython.cfunc
    def _explain_detected(
        self, d: Domains, ordering: Ordering, job: Job, bound: i64
    ) -> cython.void:
        work = self._gather(d, ordering, job.earliest + job.length - 1, bound - ordering.first)
        latest_start = -INFINITY
        for index in range(self.gathered):
            latest_start = max(latest_start, self.jobs[index].latest - self.jobs[index].length)
        d.because_lb(job.start, latest_start + 1 - job.length)
        for index in range(self.gathered):
            d.because_lb(self.jobs[index].start, bound - work)
            d.because_ub(self.jobs[index].start, latest_start)

    @cython.cfunc
    def _explain_edge(self, d: Domains, ordering: Ordering, job: Job, bound: i64) -> cython.void:
        end = ordering.window + self._gather(d, ordering, INFINITY, INFINITY) + job.length - 1
        for index in range(self.gathered):
            bound -= self.jobs[index].length if self.jobs[index].earliest >= ordering.first else 0
        d.because_lb(job.start, ordering.window)
        for index in range(self.gathered):
            other = self.jobs[index]
            is_bounding: bool = other.earliest >= ordering.first and bound > ordering.window
            d.because_lb(other.start, bound if is_bounding else ordering.window)
            d.because_ub(other.start, end - other.length)
