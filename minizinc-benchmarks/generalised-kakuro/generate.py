"""Prints a random kakuro with weighted cells that has a solution."""

import argparse
import random
from itertools import groupby

BLACK_SHARE = 0.15


def filled_grid(size: int, rng: random.Random) -> list[int]:
    """Row by row, with 0 for a black cell. A cell for which no digit is left is black too."""
    grid: list[int] = []
    columns: list[set[int]] = [set() for _ in range(size)]
    for _ in range(size):
        row: set[int] = set()
        for column in columns:
            digits = sorted(set(range(1, 10)) - row - column)
            grid.append(rng.choice(digits) if digits and rng.random() > BLACK_SHARE else 0)
            for run in (row, column):
                if grid[-1]:
                    run.add(grid[-1])
                else:
                    run.clear()
    return grid


def runs_of(grid: list[int], size: int) -> list[list[int]]:
    rows = [range(start, start + size) for start in range(0, size * size, size)]
    columns = [range(start, size * size, size) for start in range(size)]
    stretches = (groupby(line, lambda cell: grid[cell] > 0) for line in rows + columns)
    return [list(cells) for line in stretches for is_white, cells in line if is_white]


def instance(size: int, rng: random.Random) -> str:
    grid = filled_grid(size, rng)
    runs = runs_of(grid, size)
    white = [cell for cell, digit in enumerate(grid) if digit]
    number = {cell: index for index, cell in enumerate(white, 1)}
    sets = ", ".join("{" + ", ".join(str(number[cell]) for cell in run) + "}" for run in runs)
    weight = {cell: rng.randint(1, 9) for cell in white}
    clues = [sum(weight[cell] * grid[cell] for cell in run) for run in runs]
    weights = list(weight.values())
    return f"cells = {len(white)};\nweight = {weights};\nrun = [{sets}];\nclue = {clues};"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=50, help="the side of the grid")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(instance(arguments.size, random.Random(arguments.seed)))


if __name__ == "__main__":
    main()
