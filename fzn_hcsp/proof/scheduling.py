"""Whether cumulative and disjunctive may hold in a box.

A schedule stays valid when durations and demands shrink, so each task is taken at its least.
"""

import cython
from cython.cimports.fzn_hcsp.model.types import FlatConstraint, constant
from cython.cimports.fzn_hcsp.native import INFINITY, i64, i128, sort_by, vector
from cython.cimports.fzn_hcsp.proof.box import Box
from cython.cimports.fzn_hcsp.proof.types import LeastTask, UsageLevel


def may_share(box: Box, c: cython.pointer[FlatConstraint]) -> bool:
    jobs = cython.declare(vector[LeastTask])
    profile = cython.declare(vector[UsageLevel])
    capacity = box.ub(box.model.scalar(c, 3))
    if not _list_jobs(box, c, cython.address(jobs)):
        return False
    if not _stack(jobs, capacity, cython.address(profile)):
        return False
    for job in jobs:
        if capacity < 0 or not _has_room(box, job, capacity, cython.address(profile)):
            return False
    return _has_energy(jobs, capacity)


def may_take_turns(box: Box, c: cython.pointer[FlatConstraint]) -> bool:
    jobs = cython.declare(vector[LeastTask])
    if not _list_jobs(box, c, cython.address(jobs)) or not _may_pair_up(jobs):
        return False
    if not _has_energy(jobs, 1):
        return False
    for _ in range(2):
        _find_edges(cython.address(jobs))
        if not _may_follow_predecessors(jobs):
            return False
        for index in range(jobs.size()):  # time runs backwards in the second round
            job = jobs[index]
            jobs[index].earliest = -job.latest - job.length
            jobs[index].latest = -job.earliest - job.length
    return True


@cython.cfunc
def _list_jobs(
    box: Box, c: cython.pointer[FlatConstraint], jobs: cython.pointer[vector[LeastTask]]
) -> bool:
    """False if a duration or a demand must be negative."""
    model = box.model
    jobs.reserve(model.array(c, 0).size)
    for index in range(model.array(c, 0).size):
        start, duration = model.item(model.array(c, 0), index), model.item(model.array(c, 1), index)
        demand = constant(1)
        if model.arity(c) > 2:  # a cumulative
            demand = model.item(model.array(c, 2), index)
        length, height = box.next_value(duration, 0), box.next_value(demand, 0)
        if length == INFINITY or height == INFINITY:
            return False
        jobs.push_back(LeastTask(start, box.lb(start), box.ub(start), length, height))
    return True


@cython.cfunc
def _by_time(a: UsageLevel, b: UsageLevel) -> bool:
    return a.time < b.time or (a.time == b.time and a.height < b.height)


@cython.cfunc
def _by_release(a: LeastTask, b: LeastTask) -> bool:
    return a.earliest < b.earliest


@cython.cfunc
def _by_deadline(a: LeastTask, b: LeastTask) -> bool:
    return a.latest + a.length < b.latest + b.length


@cython.cfunc
def _stack(
    jobs: vector[LeastTask], capacity: i64, profile: cython.pointer[vector[UsageLevel]]
) -> bool:
    """Adds up the compulsory parts. False if they overload the resource."""
    for job in jobs:
        if job.latest < job.earliest + job.length:
            profile.push_back(UsageLevel(job.latest, job.demand))
            profile.push_back(UsageLevel(job.earliest + job.length, -job.demand))
    sort_by(profile.begin(), profile.end(), _by_time)
    levels = profile.data()
    for index in range(profile.size()):
        if index > 0:
            levels[index].height += levels[index - 1].height
        if levels[index].height > capacity:
            return False
    return True


@cython.cfunc
def _has_room(
    box: Box, job: LeastTask, capacity: i64, profile: cython.pointer[vector[UsageLevel]]
) -> bool:
    """Whether some start keeps the job clear of the times that others have filled."""
    if job.length == 0:
        return True
    levels = profile.data()
    start = job.earliest
    for index in range(profile.size() - 1):
        begin, end = levels[index].time, levels[index + 1].time
        if begin >= start + job.length:
            break
        is_own: bool = job.latest <= begin < job.earliest + job.length
        if max(begin, start) < end and not is_own and levels[index].height + job.demand > capacity:
            start = box.next_value(job.start, end)
    return start != INFINITY and job.demand <= capacity


@cython.cfunc
def _has_energy(jobs: vector[LeastTask], capacity: i64) -> bool:
    """Whether each window can hold the jobs that lie within it."""
    sort_by(jobs.begin(), jobs.end(), _by_deadline)
    for opener in jobs:
        energy: i128 = 0
        for job in jobs:
            if job.earliest >= opener.earliest:
                energy += cython.cast(i128, job.length) * job.demand
                span = job.latest + job.length - opener.earliest
                if energy > cython.cast(i128, capacity) * span:
                    return False
    return True


@cython.cfunc
def _must_precede(a: LeastTask, b: LeastTask) -> bool:
    return b.earliest + b.length > a.latest


@cython.cfunc
def _may_pair_up(jobs: vector[LeastTask]) -> bool:
    for index in range(jobs.size()):
        job = jobs[index]
        for other in range(index):
            if _must_precede(job, jobs[other]) and _must_precede(jobs[other], job):
                return False
            if job.start == jobs[other].start and job.length > 0 and jobs[other].length > 0:
                return False
    return True


@cython.cfunc
def _find_edges(jobs: cython.pointer[vector[LeastTask]]) -> cython.void:
    """A job that would overload a window if it ended within it must end after it."""
    sort_by(jobs.begin(), jobs.end(), _by_release)
    items = jobs.data()
    starts = cython.declare(vector[i64])
    starts.assign(jobs.size(), -INFINITY)
    for closer in range(jobs.size()):
        deadline = items[closer].latest + items[closer].length
        later: i128 = 0  # the work due by the deadline, from the job at hand on
        for index in range(jobs.size()):
            if items[index].latest + items[index].length <= deadline:
                later += items[index].length
        finish: i128 = -INFINITY  # of that work, from the worst release so far
        for index in range(jobs.size()):
            job = items[index]
            if job.earliest + later > finish:
                finish = job.earliest + later
            if job.latest + job.length <= deadline:
                later -= job.length
            elif finish + job.length > deadline:
                starts[index] = max(starts[index], deadline + 1 - job.length)
    for index in range(jobs.size()):
        items[index].earliest = max(items[index].earliest, starts[index])


@cython.cfunc
def _may_follow_predecessors(jobs: vector[LeastTask]) -> bool:
    sort_by(jobs.begin(), jobs.end(), _by_release)
    for index in range(jobs.size()):
        finish: i64 = -INFINITY
        for other in range(jobs.size()):
            if other != index and _must_precede(jobs[other], jobs[index]):
                finish = max(finish, jobs[other].earliest) + jobs[other].length
                if finish > jobs[index].latest:
                    return False
    return True
