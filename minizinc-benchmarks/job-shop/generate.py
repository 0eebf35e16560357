"""Prints a square job shop: a random route for each job, and durations from 1 to 99."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script


def table(rows: list[list[int]]) -> str:
    return "[|" + "\n |".join(", ".join(map(str, row)) for row in rows) + " |]"


def main() -> None:
    options = generator_parser(__doc__, 12, "jobs, and machines").parse_args()
    rng, size = random.Random(options.seed), options.size
    routes = [rng.sample(range(1, size + 1), size) for _ in range(size)]
    durations = [[rng.randint(1, 99) for _ in range(size)] for _ in range(size)]
    print(f"jobs = {size};\nmachines = {size};")
    print(f"machine = {table(routes)};\nduration = {table(durations)};")


if __name__ == "__main__":
    run_script(main)
