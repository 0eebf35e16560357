"""Prints a partly filled magic square that can be completed."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script

GIVEN_SHARE = 10 / 81


def mirrored_order(size: int, rng: random.Random) -> list[int]:
    """A permutation that keeps the middle in place, and opposite positions opposite."""
    half = [rng.choice((low, size - 1 - low)) for low in rng.sample(range(size // 2), size // 2)]
    return [*half, size // 2, *(size - 1 - index for index in reversed(half))]


def magic_square(size: int, rng: random.Random) -> list[int]:
    """From two orthogonal Latin squares, each with a diagonal that holds only the middle digit."""
    high, low, lines = (mirrored_order(size, rng) for _ in range(3))
    middle = size // 2
    return [
        size * high[(row + column + middle + 1) % size] + low[(row - column + middle) % size] + 1
        for row in lines
        for column in lines
    ]


def instance(size: int, rng: random.Random) -> str:
    square = magic_square(size, rng)
    shown = set(rng.sample(square, round(GIVEN_SHARE * len(square))))
    given = [value if value in shown else 0 for value in square]
    return f"n = {size};\ngiven = array2d(1..n, 1..n, {given});"


def main() -> None:
    parser = generator_parser(__doc__, 9, "the side of the square; odd")
    options = parser.parse_args()
    if options.size % 2 == 0:
        parser.error("--size must be odd")
    print(instance(options.size, random.Random(options.seed)))


if __name__ == "__main__":
    run_script(main)
