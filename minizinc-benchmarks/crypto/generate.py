"""Prints a random word-sum puzzle that has a solution."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script

WORDS_PER_LETTER = 20 / 26


def instance(size: int, rng: random.Random) -> str:
    value = rng.sample(range(1, size + 1), size)
    count = round(size * WORDS_PER_LETTER)
    words = [rng.choices(range(size), k=rng.randint(4, 9)) for _ in range(count)]
    uses = [word.count(letter) for word in words for letter in range(size)]
    totals = [sum(value[letter] for letter in word) for word in words]
    return (
        f"letters = {size};\nwords = {count};\n"
        f"uses = array2d(1..words, 1..letters, {uses});\ntotal = {totals};"
    )


def main() -> None:
    options = generator_parser(__doc__, 24, "the number of letters").parse_args()
    print(instance(options.size, random.Random(options.seed)))


if __name__ == "__main__":
    run_script(main)
