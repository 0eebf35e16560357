"""Times `--cluster local` on listing Costas arrays: one worker, two, and two with one killed.

Times are wall-clock seconds, start-up included. The exit status is 1 if the listings differ, or
if one is incomplete or has a repeat.
"""

import argparse
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

import psutil
from scripting import positive, run_script


def costas_arrays(size: int) -> str:
    """Permutations in which no two pairs at the same distance have the same difference."""
    marks = [f"x{i}" for i in range(size)]
    variables = [f"var 1..{size}: {x} :: output_var;" for x in marks]
    constraints = [f"fzn_all_different_int([{', '.join(marks)}])"]
    constraints.append(f"int_lt(x0, {marks[-1]})")  # one of each pair of mirror images
    for gap in range(1, size - 1):
        row = [f"d{gap}_{i}" for i in range(size - gap)]
        variables += [f"var {1 - size}..{size - 1}: {d};" for d in row]
        constraints += [f"int_plus(x{i}, {d}, x{i + gap})" for i, d in enumerate(row)]
        constraints.append(f"fzn_all_different_int([{', '.join(row)}])")
    goal = (
        f"solve :: int_search([{', '.join(marks)}], input_order, indomain_min, complete) satisfy;"
    )
    return "\n".join([*variables, *(f"constraint {call};" for call in constraints), goal])


def listing(model: Path, workers: int, kill_after: float | None = None) -> tuple[list[str], float]:
    """The sorted solutions and verdict, and the time."""
    command = ["fzn-hcsp", "-a", "--cluster", "local", "-p", str(workers), str(model)]
    path, started = model.with_suffix(".out"), monotonic()
    with path.open("w") as output, subprocess.Popen(command, stdout=output) as solver:
        if kill_after is not None:
            sleep(kill_after)
            if children := psutil.Process(solver.pid).children():
                max(children, key=lambda child: child.cpu_times().user).kill()
    return sorted(path.read_text().split("----------\n")), monotonic() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=positive, nargs="?", default=11, help="default: %(default)s")
    with TemporaryDirectory() as folder:
        model = Path(folder) / "costas.fzn"
        model.write_text(costas_arrays(parser.parse_args().size))
        expected, alone = listing(model, 1)
        print(f"one worker: {len(expected) - 1} solutions in {alone:.1f} s", flush=True)
        shared, paired = listing(model, 2)
        print(f"two workers: {paired:.1f} s, {alone / paired:.2f} times as fast", flush=True)
        survived, disturbed = listing(model, 2, kill_after=paired / 2)
        print(f"two workers, one killed halfway: {disturbed:.1f} s")
    is_exact = "==========\n" in expected and len(set(expected)) == len(expected)
    is_right = is_exact and shared == survived == expected
    print("the listings agree" if is_right else "the listings are wrong")
    return 0 if is_right else 1


if __name__ == "__main__":
    run_script(main)
