"""Generates instances of every family in this folder, and a manifest.json that lists them."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from scripting import positive, run_script

HERE = Path(__file__).resolve().parent

# The families whose generators build an instance around a solution.
PLANTED = {
    "crypto",
    "generalised-kakuro",
    "kakuro",
    "magic-square",
    "sudoku",
    "weighted-quasigroup",
}


def families() -> list[str]:
    return sorted(script.parent.name for script in HERE.glob("*/generate.py"))


def code_of(model: Path) -> str:
    """The text, less its comments and strings."""
    return re.sub(r'"(?:\\.|[^"\\])*"|%[^\n]*|/\*.*?\*/', " ", model.read_text(), flags=re.DOTALL)


def goal_of(model: Path) -> str:
    found = re.search(r"\bsolve\b[^;]*?\b(satisfy|minimize|maximize)\b", code_of(model))
    if not found:
        sys.exit(f"{model}: no solve item")
    return found[1]


def data_for(model: Path, seed: int, strength: str, size: int | None) -> str:
    command = [sys.executable, str(model.with_name("generate.py")), "--seed", str(seed)]
    if size is not None:
        command += ["--size", str(size)]
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if result.returncode:
        sys.exit(f"{model.parent.name}: the generator failed")
    has_strength = re.search(r"\bann\s*:\s*strength\s*;", code_of(model))
    return result.stdout + (f"strength = {strength};\n" if has_strength else "")


def write_family(family: str, options: argparse.Namespace) -> list[dict[str, object]]:
    """Returns its entries of the manifest."""
    model, folder = HERE / family / f"{family}.mzn", Path("instances", family)
    (options.out_dir / folder).mkdir(parents=True, exist_ok=True)
    shutil.copyfile(model, options.out_dir / folder / model.name)
    goal = goal_of(model)
    answer = "sat" if family in PLANTED and goal == "satisfy" else "open"
    entries: list[dict[str, object]] = []
    for seed in range(1, options.seeds + 1):
        data = folder / f"{family}-{seed}.dzn"
        (options.out_dir / data).write_text(data_for(model, seed, options.strength, options.size))
        files = [(folder / model.name).as_posix(), data.as_posix()]
        entries.append({"name": data.stem, "files": files, "goal": goal, "answer": answer})
    return entries


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out_dir", type=Path, metavar="OUT_DIR")
    parser.add_argument("--seeds", type=positive, default=5, help="instances of each family")
    parser.add_argument("--only", type=pattern, default="", metavar="REGEX", help="on family names")
    parser.add_argument("--strength", default="empty_annotation", help="of every all_different")
    parser.add_argument("--size", type=positive, help="in place of each family's default")
    options = parser.parse_args()
    chosen = [family for family in families() if options.only.search(family)]
    if not chosen:
        parser.error(f"no family matches; there are {', '.join(families())}")

    entries = [entry for family in chosen for entry in write_family(family, options)]
    manifest = options.out_dir / "manifest.json"
    manifest.write_text("[\n" + ",\n".join(map(json.dumps, entries)) + "\n]\n")
    print(f"{manifest}: {len(entries)} instances")


if __name__ == "__main__":
    run_script(main)
