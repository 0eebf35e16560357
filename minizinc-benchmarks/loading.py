"""Prints a table of how fast `fzn-hcsp` loads, starts, stops and lists solutions."""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from scripting import positive, run_script

SOLVER = "fzn-hcsp"
DECLARATION = re.compile(r"(?:var|array|int|bool|set)\b[^:]*: *(\w+)")
SEPARATOR = b"----------\n"


def load(file: Path) -> tuple[float, float]:
    """Megabytes a second, and bytes of memory for each byte of the file."""
    command = [SOLVER, "-s", "-v", "--log-learned", "0", str(file)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        log = ""
        while (line := process.stderr.readline()) and not line.endswith("searching\n"):
            log += line
        process.terminate()
        figures = dict(re.findall(r"mzn-stat: (\w+)=(\S+)", process.communicate()[0]))
    if not line:
        sys.exit(f"{file} did not load:\n{log}")
    size = file.stat().st_size
    seconds = max(float(figures["initTime"]), 0.001)
    return size / 1e6 / seconds, float(figures["peakMem"]) * 2**20 / size


def copies_of(text: str, count: int) -> str:
    """Independent copies of a model that has one item a line, under the first one's solve item."""
    lines = text.splitlines()
    constraints = [line for line in lines if line.startswith("constraint")]
    declarations = [line for line in lines if DECLARATION.match(line)]
    names = {DECLARATION.match(line)[1] for line in declarations}

    def copy(items: list[str], number: int) -> str:
        def rename(word: re.Match[str]) -> str:
            return f"{word[0]}c{number}" if number and word[0] in names else word[0]

        return re.sub(r"\w+", rename, "\n".join(items))

    copies = [copy(part, number) for part in (declarations, constraints) for number in range(count)]
    return "\n".join([*copies, text[text.rindex("\nsolve") :]])


def growth(file: Path, larger: Path) -> str:
    """Each figure is the best of three, as the file's own is short and so noisy."""
    larger.write_text(copies_of(file.read_text(), 10))
    size = larger.stat().st_size / file.stat().st_size
    before, after = (list(zip(*map(load, [each] * 3), strict=True)) for each in (file, larger))
    seconds, memory = size * max(before[0]) / max(after[0]), size * min(after[1]) / min(before[1])
    return f"{size:.1f} times the text, {seconds:.1f} times the time, {memory:.1f} times the memory"


def median_time(command: list[str], tries: int) -> float:
    times = []
    for _ in range(tries):
        started = time.monotonic()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.monotonic() - started)
    return statistics.median(times)


def time_to_stop(file: Path, delay: float) -> float | None:
    """None if the solver had finished before the signal."""
    with subprocess.Popen([SOLVER, "-a", str(file)], stdout=subprocess.DEVNULL) as process:
        time.sleep(delay)
        if process.poll() is not None:
            return None
        started = time.monotonic()
        process.terminate()
        process.wait()
        return time.monotonic() - started


def queens(size: int) -> str:
    lines = [f"var 1..{size}: q{row} :: output_var;" for row in range(size)]
    for row in range(size):
        for gap in range(1, size - row):
            pair = f"[1, -1], [q{row}, q{row + gap}]"
            lines += [f"constraint int_lin_ne({pair}, {step});" for step in (-gap, 0, gap)]
    return "\n".join([*lines, "solve satisfy;\n"])


def solutions_a_second(file: Path) -> float:
    with subprocess.Popen([SOLVER, "-a", str(file)], stdout=subprocess.PIPE) as process:
        moments = [time.monotonic() for line in process.stdout if line == SEPARATOR]
    if process.returncode or len(moments) < 2:
        sys.exit("too few solutions to time")
    return (len(moments) - 1) / (moments[-1] - moments[0])


def measure(options: argparse.Namespace, folder: Path) -> dict[str, str]:
    trivial, board = folder / "trivial.fzn", folder / "queens.fzn"
    trivial.write_text("var 1..2: x :: output_var;\nsolve satisfy;\n")
    board.write_text(queens(options.queens))
    speeds, weights = zip(*map(load, options.files), strict=True)
    start = median_time([SOLVER, str(trivial)], options.starts)
    bare = median_time([sys.executable, "-c", "pass"], options.starts)
    largest = max(options.files, key=lambda file: file.stat().st_size)
    tries = [time_to_stop(largest, 0.1 * 1.6**turn) for turn in range(options.stops)]
    stops = [seconds for seconds in tries if seconds is not None]
    return {
        f"From text to the first decision, on {len(speeds)} files": (
            f"{min(speeds):.0f} to {max(speeds):.0f} MB/s"
        ),
        "Peak memory there, the interpreter included": (
            f"{min(weights):.1f} to {max(weights):.1f} bytes per byte of file"
        ),
        "Ten copies of the largest file, against one": growth(largest, folder / "tenfold.fzn"),
        f"A trivial file, median of {options.starts}": (
            f"{start * 1000:.0f} ms, {start / bare:.1f} times `python -c pass`"
        ),
        f"From SIGTERM to exit, worst of {len(stops)} tries on the largest file": (
            f"{max(stops) * 1000:.0f} ms" if stops else "It finished before each signal"
        ),
        f"`-a` on {options.queens} queens": (
            f"{solutions_a_second(board):,.0f} solutions a second, from first to last"
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE.fzn")
    parser.add_argument("--starts", type=positive, default=30, help="runs on a trivial file")
    parser.add_argument("--stops", type=int, default=9, help="signals, each later than the last")
    parser.add_argument("--queens", type=positive, default=13, help="the size of the board")
    options = parser.parse_args()
    if not shutil.which(SOLVER):
        sys.exit(f"{SOLVER} is not on PATH")
    with TemporaryDirectory() as folder:
        rows = measure(options, Path(folder))
    print("| What | Figure |\n|---|---|")
    for what, figure in rows.items():
        print(f"| {what} | {figure} |")


if __name__ == "__main__":
    run_script(main)
