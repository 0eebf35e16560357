"""Prints a random kakuro that has a solution."""

import random
import sys
from itertools import groupby
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script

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


def solved_kakuro(size: int, rng: random.Random) -> tuple[list[int], list[list[int]]]:
    """The digits of the white cells, and the runs as indices into them."""
    grid = filled_grid(size, rng)
    white = [cell for cell, digit in enumerate(grid) if digit]
    index = {cell: place for place, cell in enumerate(white)}
    runs = [[index[cell] for cell in run] for run in runs_of(grid, size)]
    return [grid[cell] for cell in white], runs


def as_sets(runs: list[list[int]]) -> str:
    """In MiniZinc, where cells count from 1."""
    sets = ("{" + ", ".join(str(cell + 1) for cell in run) + "}" for run in runs)
    return f"[{', '.join(sets)}]"


def instance(size: int, rng: random.Random) -> str:
    digits, runs = solved_kakuro(size, rng)
    clues = [sum(digits[cell] for cell in run) for run in runs]
    return f"cells = {len(digits)};\nrun = {as_sets(runs)};\nclue = {clues};"


def main() -> None:
    options = generator_parser(__doc__, 22, "the side of the grid").parse_args()
    print(instance(options.size, random.Random(options.seed)))


if __name__ == "__main__":
    run_script(main)
