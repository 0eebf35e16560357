"""Prints the data of a random sudoku that has a solution: a shuffled full grid, partly erased."""

import math
import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script


def shuffled_lines(box: int, rng: random.Random) -> list[int]:
    """An order of the rows, or of the columns, that keeps each band together."""
    bands = rng.sample(range(box), box)
    return [band * box + line for band in bands for line in rng.sample(range(box), box)]


def full_grid(box: int, rng: random.Random) -> list[list[int]]:
    size = box * box
    digits = rng.sample(range(1, size + 1), size)
    rows, columns = shuffled_lines(box, rng), shuffled_lines(box, rng)
    return [[digits[(r % box * box + r // box + c) % size] for c in columns] for r in rows]


def main() -> None:
    parser = generator_parser(__doc__, 25, "cells in a row: a square number")
    parser.add_argument("--filled", type=float, default=0.45, help="the chance of a clue")
    options = parser.parse_args()
    box = math.isqrt(options.size)
    if box * box != options.size:
        parser.error("--size must be a square number")
    rng = random.Random(options.seed)
    lines = [
        ", ".join(str(digit if rng.random() < options.filled else 0) for digit in row)
        for row in full_grid(box, rng)
    ]
    print(f"box = {box};")
    print("clue = [| " + "\n        | ".join(lines) + " |];")


if __name__ == "__main__":
    run_script(main)
