"""The `hcsp` command: one subcommand for each tool."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fzn_hcsp import __version__
from fzn_hcsp.cli import registration


def main() -> int:
    arguments = _parser().parse_args()
    try:
        arguments.tool(arguments)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"hcsp: {cause}", file=sys.stderr)
        return 1
    return 0


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="hcsp", description="Tools around the hcsp-py solver.")
    parser.add_argument("--version", action="version", version=f"hcsp {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, tool, summary in (
        ("register", _register, "make the solver known to MiniZinc and its IDE"),
        ("unregister", _unregister, "undo `hcsp register`"),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(tool=tool)
        command.add_argument(
            "--dir",
            type=Path,
            default=registration.default_folder(),
            help="the folder of solver configurations (default: %(default)s)",
        )
    return parser


def _register(arguments: Namespace) -> None:
    folder = arguments.dir.absolute()
    print(f"Wrote {registration.register(folder)}")
    if folder != registration.default_folder():
        print(f"If MiniZinc does not search that folder, add {folder} to MZN_SOLVER_PATH.")


def _unregister(arguments: Namespace) -> None:
    if registration.unregister(arguments.dir):
        print(f"Removed {arguments.dir / registration.FILE_NAME}")
    else:
        print(f"hcsp-py is not registered in {arguments.dir}")
