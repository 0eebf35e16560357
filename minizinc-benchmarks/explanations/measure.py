"""Explains the benchmarks of Bleukx et al., and prints the figures of their Table 1."""

import argparse
import json
import resource
import subprocess
import sys
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).resolve().parents[1]))
from instances import FAMILIES
from scripting import positive, run_script

HERE = Path(__file__).resolve().parent
HCSP = [sys.executable, "-c", "import sys, fzn_hcsp.cli.tools as tools; sys.exit(tools.main())"]
MODES = ("none", "local", "global")


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(model: Path, data: Path, mode: str) -> tuple[int, int, float]:
    """The steps, the constraints in the largest step, and the CPU time with the compiler's."""
    before = cpu_of_children()
    command = [*HCSP, "explain", "--json", "--minimize", mode, str(model), str(data)]
    explained = subprocess.run(command, stdout=subprocess.PIPE)
    if explained.returncode:
        sys.exit(f"{data.name}: hcsp explain failed")
    report = json.loads(explained.stdout)
    if report["status"] != "unsatisfiable":
        sys.exit(f"{data.name}: the status is {report['status']}")
    sizes = [len(step["constraints"]) for step in report["steps"]]
    return len(sizes), max(sizes), cpu_of_children() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=positive, default=30, help="instances of each family")
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=["sudoku", "job-shop"])
    parser.add_argument("--minimize", nargs="+", choices=MODES, default=MODES)
    options = parser.parse_args()
    print("| Family | `--minimize` | Steps: mean, median", end=" ")
    print("| Largest step: mean, median | CPU s: median, most |")
    print("|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        for family in options.family:
            model, data_for = FAMILIES[family]
            files = [Path(folder, f"{family}-{n + 1}.dzn") for n in range(options.seeds)]
            for seed, file in enumerate(files, 1):
                file.write_text(data_for(seed))
            for mode in options.minimize:
                runs = [measure(HERE / model, file, mode) for file in files]
                steps, sizes, times = zip(*runs, strict=True)
                cells = [f"{mean(column):.1f}, {median(column):g}" for column in (steps, sizes)]
                cells.append(f"{median(times):.2f}, {max(times):.2f}")
                print("|", " | ".join([family, mode, *cells]), "|", flush=True)


if __name__ == "__main__":
    run_script(main)
