"""Prints a random kakuro with weighted cells that has a solution."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from kakuro.generate import as_sets, solved_kakuro
from scripting import generator_parser, run_script


def instance(size: int, rng: random.Random) -> str:
    digits, runs = solved_kakuro(size, rng)
    weights = [rng.randint(1, 9) for _ in digits]
    clues = [sum(weights[cell] * digits[cell] for cell in run) for run in runs]
    return f"cells = {len(digits)};\nweight = {weights};\nrun = {as_sets(runs)};\nclue = {clues};"


def main() -> None:
    options = generator_parser(__doc__, 50, "the side of the grid").parse_args()
    print(instance(options.size, random.Random(options.seed)))


if __name__ == "__main__":
    run_script(main)
