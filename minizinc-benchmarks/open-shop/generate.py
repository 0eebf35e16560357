"""Prints a square open shop, with durations from 1 to 99."""

import argparse
import random


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=8, help="jobs, and machines")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, size = random.Random(options.seed), options.size
    durations = [rng.randint(1, 99) for _ in range(size * size)]
    print(f"jobs = {size};\nmachines = {size};")
    print(f"duration = array2d(1..{size}, 1..{size}, {durations});")


if __name__ == "__main__":
    main()
