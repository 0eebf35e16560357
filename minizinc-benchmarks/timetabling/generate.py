"""Prints a school timetabling instance, in which whole blocks go to teachers at random."""

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))
from scripting import generator_parser, run_script

BLOCKS = [3] * 5 + [2] * 9 + [1] * 2  # the lengths of one group's blocks: 35 classes
LEAST_LOAD, MOST_LOAD = 14, 20  # a teacher's classes in a week


def deal(groups: int, rng: random.Random) -> dict[tuple[int, int], int] | None:
    """The teacher of each (group, block), or None if the last teacher has too few classes."""
    blocks = [(group, block) for group in range(groups) for block in range(len(BLOCKS))]
    rng.shuffle(blocks)
    teacher_of = {}
    teacher, load, wanted = 0, 0, 0
    for group, block in blocks:
        if load >= wanted or load + BLOCKS[block] > MOST_LOAD:
            teacher, load, wanted = teacher + 1, 0, rng.randint(LEAST_LOAD, MOST_LOAD)
        teacher_of[group, block] = teacher
        load += BLOCKS[block]
    return teacher_of if load >= LEAST_LOAD else None


def main() -> None:
    options = generator_parser(__doc__, 8, "the number of groups").parse_args()
    rng, teacher_of = random.Random(options.seed), None
    while teacher_of is None:
        teacher_of = deal(options.size, rng)
    classes = [(block, place) for block, length in enumerate(BLOCKS) for place in range(length)]
    teachers = [teacher_of[group, block] for group in range(options.size) for block, _ in classes]
    print(f"groups = {options.size};\nteachers = {max(teachers)};")
    print(f"continues = [{', '.join('true' if place else 'false' for _, place in classes)}];")
    print(f"teacher = array2d(1..{options.size}, 1..{len(classes)}, {teachers});")


if __name__ == "__main__":
    run_script(main)
