"""Prints the data of a seeded instance that has no solution, after Bleukx et al., appendix B."""

import argparse
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import fzn_hcsp as hcsp

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import run_script

CELLS = range(81)
UNITS = (
    [[9 * r + c for c in range(9)] for r in range(9)]
    + [[9 * r + c for r in range(9)] for c in range(9)]
    + [[27 * (b // 3) + 3 * (b % 3) + 9 * (k // 3) + k % 3 for k in range(9)] for b in range(9)]
)
PEERS = [{other for unit in UNITS if cell in unit for other in unit} - {cell} for cell in CELLS]
DIGITS = frozenset(range(1, 10))
Grid = list[int]  # 0 is an empty cell
Job = list[tuple[int, int]]  # the machine and the duration of each task


def table(values: list[int], width: int) -> str:
    rows = [values[start : start + width] for start in range(0, len(values), width)]
    return "[|" + "\n |".join(", ".join(map(str, row)) for row in rows) + " |]"


def candidates(grid: Grid) -> dict[int, frozenset[int]]:
    return {c: DIGITS.difference([grid[p] for p in PEERS[c]]) for c in CELLS if not grid[c]}


def choices(grid: Grid) -> list[tuple[int, int]] | None:
    """The fewest ways to fill one cell, or to place one digit in a unit. None for a full grid."""
    left = candidates(grid)
    if not left:
        return None
    cell = min(left, key=lambda c: len(left[c]))
    ways = [[(cell, digit) for digit in sorted(left[cell])]]
    for unit in UNITS if len(ways[0]) > 1 else ():
        for digit in sorted(DIGITS.difference(grid[c] for c in unit)):
            ways.append([(c, digit) for c in unit if digit in left.get(c, ())])
    return min(ways, key=len)


def placed(grid: Grid, cell: int, digit: int) -> Grid:
    return [*grid[:cell], digit, *grid[cell + 1 :]]


def completions(grid: Grid, rng: random.Random) -> Iterator[Grid]:
    ways = choices(grid)
    if ways is None:
        yield grid
        return
    for way in rng.sample(ways, len(ways)):
        yield from completions(placed(grid, *way), rng)


def yields_to_singles(grid: Grid) -> bool:
    while (ways := choices(grid)) and len(ways) == 1:
        grid = placed(grid, *ways[0])
    return ways is None


def hard_puzzle(rng: random.Random) -> tuple[Grid, Grid]:
    """A puzzle and its one solution. It needs every hint, and more than singles."""
    while True:
        puzzle = solution = next(completions([0] * 81, rng))
        for cell in rng.sample(CELLS, 81):
            fewer = placed(puzzle, cell, 0)
            others = sorted(candidates(fewer)[cell] - {solution[cell]})
            if not any(list(islice(completions(placed(fewer, cell, d), rng), 1)) for d in others):
                puzzle = fewer
        if not yields_to_singles(puzzle):
            return puzzle, solution


def sudoku(seed: int) -> str:
    """The wrong hint repeats no other in its row, column or box."""
    rng = random.Random(seed)
    puzzle, solution = hard_puzzle(rng)
    left = candidates(puzzle)
    mistakes = [(c, digit) for c in left for digit in sorted(left[c] - {solution[c]})]
    return f"hint = {table(placed(puzzle, *rng.choice(mistakes)), 9)};\n"


def simple_bound(jobs: list[Job]) -> int:
    """What the longest job or the busiest machine needs by itself."""
    loads = [sum(dict(job)[machine] for job in jobs) for machine, _ in jobs[0]]
    return max(loads + [sum(duration for _, duration in job) for job in jobs])


def optimum(jobs: list[Job]) -> int:
    model, horizon = hcsp.Model(), sum(duration for job in jobs for _, duration in job)
    starts = [{machine: model.int_var(0, horizon) for machine, _ in job} for job in jobs]
    makespan = model.int_var(0, horizon)
    for job, start in zip(jobs, starts, strict=True):
        following = [*list(start.values())[1:], makespan]
        model.add(start[m] + d <= then for (m, d), then in zip(job, following, strict=True))
    for m in starts[0]:
        model.add(hcsp.disjunctive([start[m] for start in starts], [dict(job)[m] for job in jobs]))
    model.minimize(makespan)
    return hcsp.Solver(model).solve().objective


def job_shop(seed: int, makespan: Callable[[list[Job]], int], size: int = 5) -> str:
    """The deadline is one less than that makespan."""
    rng = random.Random(seed)
    machines = [m for _ in range(size) for m in rng.sample(range(1, size + 1), size)]
    durations = [rng.randint(1, 99) for _ in machines]
    tasks = list(zip(machines, durations, strict=True))
    jobs = [tasks[start : start + size] for start in range(0, len(tasks), size)]
    return (
        f"size = {size};\ndeadline = {makespan(jobs) - 1};\n"
        f"machine = {table(machines, size)};\nduration = {table(durations, size)};\n"
    )


# The model of each family, and its data by seed.
FAMILIES = {
    "sudoku": ("sudoku.mzn", sudoku),
    "job-shop": ("job-shop.mzn", partial(job_shop, makespan=simple_bound)),
    "near-miss": ("job-shop.mzn", partial(job_shop, makespan=optimum)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(FAMILIES[options.family][1](options.seed), end="")


if __name__ == "__main__":
    run_script(main)
