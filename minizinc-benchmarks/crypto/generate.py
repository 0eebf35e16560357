"""Prints a random word-sum puzzle that has a solution."""

import argparse
import random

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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=24, help="the number of letters")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(instance(arguments.size, random.Random(arguments.seed)))


if __name__ == "__main__":
    main()
