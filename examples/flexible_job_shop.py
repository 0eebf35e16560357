"""A flexible job shop: each operation of a job runs on one of several machines, at its own speed.

Prints a shortest schedule as a Gantt chart. With a file name, it also draws one with Matplotlib:

    python examples/flexible_job_shop.py gantt.png
"""

import sys
from typing import NamedTuple

import fzn_hcsp as hcsp

MACHINES = ["lathe", "mill", "drill", "grinder"]
# The operations of each job, in order. Each has its duration on every machine that can do it.
JOBS = {
    "A": [{"lathe": 4, "mill": 6}, {"mill": 5, "drill": 7}, {"grinder": 3}],
    "B": [{"mill": 3, "drill": 4}, {"lathe": 6}, {"drill": 2, "grinder": 4}],
    "C": [{"drill": 5}, {"lathe": 3, "grinder": 5}, {"mill": 4, "lathe": 5}, {"grinder": 2}],
    "D": [{"lathe": 2, "drill": 3}, {"grinder": 6, "mill": 7}, {"drill": 4, "mill": 3}],
    "E": [{"grinder": 4, "lathe": 5}, {"drill": 3, "mill": 4}, {"lathe": 4, "mill": 5}],
}


class Bar(NamedTuple):
    job: str
    machine: str
    start: int
    end: int


def shortest_schedule() -> list[Bar]:
    horizon = sum(max(times.values()) for operations in JOBS.values() for times in operations)
    model = hcsp.Model()
    options = []  # a job, a machine, and the interval of one operation on it
    ends = []
    for job, operations in JOBS.items():
        ready = 0
        for times in operations:
            start, end = model.int_var(0, horizon), model.int_var(0, horizon)
            operation = model.interval_var(start, model.int_var_in(times.values()), end)
            ways = [model.interval_var(start, t, present=model.bool_var()) for t in times.values()]
            model.add([hcsp.alternative(operation, ways), start >= ready])
            options += [(job, machine, way) for machine, way in zip(times, ways, strict=True)]
            ready = end
        ends.append(ready)
    for machine in MACHINES:
        model.add(hcsp.no_overlap(way for _, where, way in options if where == machine))
    model.minimize(hcsp.maximum(ends))

    result = hcsp.Solver(model).solve()
    return [
        Bar(job, machine, result.value(way.start), result.value(way.end))
        for job, machine, way in options
        if result.value(way.present)
    ]


def print_chart(bars: list[Bar]) -> None:
    makespan = max(bar.end for bar in bars)
    print(f"Makespan {makespan}")
    for machine in MACHINES:
        row = ["."] * makespan
        for job, _, start, end in (bar for bar in bars if bar.machine == machine):
            row[start:end] = job + job.lower() * (end - start - 1)
        print(f"{machine:8}{''.join(row)}")


def draw_chart(bars: list[Bar], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 2.5), layout="constrained")
    axes = figure.subplots()
    for job, machine, start, end in bars:
        row, colour = MACHINES.index(machine), f"C{list(JOBS).index(job)}"
        drawn = axes.barh(row, end - start, left=start, color=colour, edgecolor="white")
        axes.bar_label(drawn, [job], label_type="center", color="white")
    axes.set_yticks(range(len(MACHINES)), MACHINES)
    axes.invert_yaxis()
    axes.locator_params("x", integer=True)
    axes.set_xlabel("Time")
    figure.savefig(path)


if __name__ == "__main__":
    schedule = shortest_schedule()
    print_chart(schedule)
    if len(sys.argv) > 1:
        draw_chart(schedule, sys.argv[1])
