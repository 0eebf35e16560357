"""Prints a social golfers instance. The seed draws the first round, which only renames players."""

import argparse
import random


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=7, help="the number of groups")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--group-size", type=int, default=4)
    parser.add_argument("--rounds", type=int, help="by default, two thirds of the size")
    options = parser.parse_args()
    groups, seats = options.size, options.group_size
    rounds = round(2 * groups / 3) if options.rounds is None else options.rounds
    if min(groups, seats, rounds) < 1:
        parser.error("the size, the group size and the rounds must be positive")

    players = random.Random(options.seed).sample(range(groups * seats), groups * seats)
    opening = [p for g in range(groups) for p in sorted(players[g * seats : (g + 1) * seats])]
    print(f"groups = {groups};\ngroup_size = {seats};\nrounds = {rounds};")
    print(f"opening = array2d(1..{groups}, 1..{seats}, {opening});")


if __name__ == "__main__":
    main()
