"""Prints a square job shop: a random route for each job, and durations from 1 to 99."""

import argparse
import random


def table(rows: list[list[int]]) -> str:
    return "[|" + "\n |".join(", ".join(map(str, row)) for row in rows) + " |]"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=12, help="jobs, and machines")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, size = random.Random(options.seed), options.size
    routes = [rng.sample(range(1, size + 1), size) for _ in range(size)]
    durations = [[rng.randint(1, 99) for _ in range(size)] for _ in range(size)]
    print(f"jobs = {size};\nmachines = {size};")
    print(f"machine = {table(routes)};\nduration = {table(durations)};")


if __name__ == "__main__":
    main()
