"""Prints a square open shop, with durations from 1 to 99."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script


def main() -> None:
    options = generator_parser(__doc__, 8, "jobs, and machines").parse_args()
    rng, size = random.Random(options.seed), options.size
    durations = [rng.randint(1, 99) for _ in range(size * size)]
    print(f"jobs = {size};\nmachines = {size};")
    print(f"duration = array2d(1..{size}, 1..{size}, {durations});")


if __name__ == "__main__":
    run_script(main)
