"""Make the solver known to MiniZinc and its IDE."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fzn_hcsp.cli import registration


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dir",
        type=Path,
        default=registration.default_folder(),
        help="the folder of solver configurations (default: %(default)s)",
    )


def run(arguments: Namespace) -> int:
    folder = arguments.dir.absolute()
    print(f"Wrote {registration.register(folder)}")
    if folder != registration.default_folder():
        print(f"If MiniZinc does not search that folder, add {folder} to MZN_SOLVER_PATH.")
    return 0
