"""Prints a partly filled magic square that can be completed."""

import argparse
import random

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
    if size % 2 == 0:
        raise SystemExit("the size must be odd")
    square = magic_square(size, rng)
    shown = set(rng.sample(square, round(GIVEN_SHARE * len(square))))
    given = [value if value in shown else 0 for value in square]
    return f"n = {size};\ngiven = array2d(1..n, 1..n, {given});"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=9, help="the side of the square; odd")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(instance(arguments.size, random.Random(arguments.seed)))


if __name__ == "__main__":
    main()
