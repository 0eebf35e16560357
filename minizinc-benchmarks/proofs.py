"""Prints what it costs to write and to check a proof, for each FlatZinc file of a folder.

Times are user CPU seconds, and ratios are to a run with `--learning clauses` and no proof.
The exit status is 1 if a proof is rejected, or if it claims something else than that run found.
"""

import argparse
import re
import resource
import subprocess
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from scripting import positive, run_script

SHORTEST = 0.01  # seconds; the clock is no finer
SOLVE = ["fzn-hcsp", "-f", "-s", "--learning", "clauses"]


def timed(command: list[str]) -> tuple[str, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    result = subprocess.run(command, capture_output=True, text=True)
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return result.stdout + result.stderr, max(seconds, SHORTEST)


def last_line(output: str) -> str:
    return output.strip().rpartition("\n")[2]


def claim_in(output: str) -> str | None:
    """The last word of what a proof of this run should show, if the search was complete."""
    if "=====UNSATISFIABLE=====" in output:
        return "unsatisfiable"
    objective = re.search(r"mzn-stat: objective=(\S+)", output)
    return objective[1] if objective and "==========" in output else None


class Survey:
    def __init__(self, proof: Path, limit: int, patience: int) -> None:
        self.proof, self.limit, self.patience = proof, limit, patience
        self.logging: list[float] = []
        self.checking: list[float] = []
        self.unfinished = self.faults = 0

    def measure(self, file: Path) -> str:
        """The cells of its row."""
        output, plain = timed([*SOLVE, "-t", str(self.limit), str(file)])
        if "%%%mzn-stat" not in output:
            return f"not solved: {last_line(output)}"
        claim = claim_in(output)
        if claim is None:
            return "satisfiable, or not closed in time"
        limit = str(self.limit * self.patience)
        output, logging = timed([*SOLVE, "-t", limit, "--proof", str(self.proof), str(file)])
        self.logging.append(logging / plain)
        if claim_in(output) is None:
            self.unfinished += 1
            return f"{plain:.2f} | {logging:.2f} | | | no proof: {last_line(output)[:80]}"
        verdict, checking = timed(["hcsp", "check", str(file), str(self.proof)])
        self.checking.append(checking / plain)
        self.faults += not re.match(rf"valid: [^,]* {claim}\b", verdict)
        size = self.proof.stat().st_size / 1e6
        return f"{plain:.2f} | {logging:.2f} | {checking:.2f} | {size:.1f} | {verdict.strip()}"

    def summary(self) -> str:
        if not self.checking:
            return "No proof was finished."
        return (
            f"{len(self.checking)} proofs, {self.faults} of them wrong; {self.unfinished} more "
            "unfinished, which count towards logging with the time they had. Geometric means: "
            f"logging {geometric_mean(self.logging):.2f}x, "
            f"checking {geometric_mean(self.checking):.2f}x"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="folders, or .fzn files")
    parser.add_argument("-t", type=int, default=10_000, help="milliseconds for a run with no proof")
    parser.add_argument("--patience", type=positive, default=5, help="times as long with a proof")
    arguments = parser.parse_args()
    print("| Instance | No proof | Logging | Checking | MB | Verdict |\n|---|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        survey = Survey(Path(folder) / "proof.drcp", arguments.t, arguments.patience)
        for path in arguments.paths:
            for file in sorted(path.glob("*.fzn")) if path.is_dir() else [path]:
                print(f"| {file.stem} | {survey.measure(file)} |", flush=True)
    print(f"\n{survey.summary()}")
    return int(survey.faults > 0)


if __name__ == "__main__":
    run_script(main)
