"""Prints a social golfers instance. The seed draws the first round, which only renames players."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, positive, run_script


def main() -> None:
    parser = generator_parser(__doc__, 7, "the number of groups")
    parser.add_argument("--group-size", type=positive, default=4)
    parser.add_argument("--rounds", type=positive, help="by default, two thirds of the size")
    options = parser.parse_args()
    groups, seats = options.size, options.group_size
    rounds = options.rounds or round(2 * groups / 3)
    players = random.Random(options.seed).sample(range(groups * seats), groups * seats)
    opening = [p for g in range(groups) for p in sorted(players[g * seats : (g + 1) * seats])]
    print(f"groups = {groups};\ngroup_size = {seats};\nrounds = {rounds};")
    print(f"opening = array2d(1..{groups}, 1..{seats}, {opening});")


if __name__ == "__main__":
    run_script(main)
