"""Prints a random weighted quasigroup completion problem that has a solution."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script

GIVEN_SHARE = 0.42


def next_row(free: list[list[int]], rng: random.Random) -> list[int]:
    """A random perfect matching of columns to their free symbols, which Hall's theorem assures."""
    column_of: dict[int, int] = {}

    def augment(column: int, seen: set[int]) -> bool:
        for symbol in rng.sample(free[column], len(free[column])):
            if symbol not in seen:
                seen.add(symbol)
                if symbol not in column_of or augment(column_of[symbol], seen):
                    column_of[symbol] = column
                    return True
        return False

    for column in rng.sample(range(len(free)), len(free)):
        augment(column, set())
    return sorted(column_of, key=column_of.__getitem__)


def latin_square(size: int, rng: random.Random) -> list[int]:
    free = [list(range(1, size + 1)) for _ in range(size)]
    cells: list[int] = []
    for _ in range(size):
        cells += next_row(free, rng)
        for symbols, symbol in zip(free, cells[-size:], strict=True):
            symbols.remove(symbol)
    return cells


def instance(size: int, rng: random.Random) -> str:
    square = latin_square(size, rng)
    weights = [rng.randint(1, 100) for _ in square]
    costs = [weight * symbol for weight, symbol in zip(weights, square, strict=True)]
    limit = min(sum(costs[start : start + size]) for start in range(0, len(costs), size))
    shown = set(rng.sample(range(len(square)), round(GIVEN_SHARE * len(square))))
    given = [symbol if cell in shown else 0 for cell, symbol in enumerate(square)]
    return (
        f"n = {size};\nlimit = {limit};\ngiven = array2d(1..n, 1..n, {given});\n"
        f"weight = array2d(1..n, 1..n, {weights});"
    )


def main() -> None:
    options = generator_parser(__doc__, 36, "the side of the square").parse_args()
    print(instance(options.size, random.Random(options.seed)))


if __name__ == "__main__":
    run_script(main)
