"""The `hcsp` command: one subcommand for each module of `commands`."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from importlib import import_module
from io import TextIOWrapper
from pkgutil import iter_modules
from typing import TextIO

from fzn_hcsp import __version__
from fzn_hcsp.cli import commands
from fzn_hcsp.cli.exhaustion import guard_memory
from fzn_hcsp.model.errors import OutputError

ANSWER_BY_STATUS = ("check", "explain")  # their exit status 1 is an answer, so a failure has 2


def main(words: list[str] | None = None) -> int:
    arguments = Namespace(command=None)
    _prepare_output()
    try:
        try:
            _parser().parse_args(words, arguments)
            guard_memory(lambda: os._exit(_fail(arguments, "out of memory")))
            status: int = arguments.run(arguments)
        finally:  # `--help` leaves by an exception
            sys.stdout.flush()
    except BrokenPipeError:  # the signal stays ignored, so that a command can end its processes
        _discard_output(sys.stdout, sys.stderr)
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except MemoryError:
        return _fail(arguments, "out of memory")
    except OutputError as error:
        return _fail(arguments, str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(arguments, f"{place}{error.strerror or error}")
    return status


def _prepare_output() -> None:
    """Standard output may be closed, or lack some characters of the user's names."""
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")
    if isinstance(sys.stdout, TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")


def _discard_output(*streams: TextIO) -> None:
    """Or the interpreter would try to write what is left as it exits, and complain."""
    for stream in filter(None, streams):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _fail(arguments: Namespace, cause: str) -> int:
    try:
        sys.stdout.flush()
    except OSError:  # the fault may be in another file, so the output goes only if it is stuck
        _discard_output(sys.stdout)
    print(f"hcsp: {cause}", file=sys.stderr)
    return 2 if arguments.command in ANSWER_BY_STATUS else 1


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="hcsp", description="Tools around the hcsp-py solver.")
    parser.add_argument("--version", action="version", version=f"hcsp {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        command = subparsers.add_parser(found.name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run, command=found.name)
        module.add_arguments(command)
    return parser
