"""The `hcsp` command: one subcommand for each module of `commands`."""

import sys
from argparse import ArgumentParser
from importlib import import_module
from pkgutil import iter_modules

from fzn_hcsp import __version__
from fzn_hcsp.cli import commands


def main() -> int:
    arguments = _parser().parse_args()
    try:
        status: int = arguments.run(arguments)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"hcsp: {cause}", file=sys.stderr)
        return 1
    return status


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="hcsp", description="Tools around the hcsp-py solver.")
    parser.add_argument("--version", action="version", version=f"hcsp {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        command = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.add_arguments(command)
    return parser
