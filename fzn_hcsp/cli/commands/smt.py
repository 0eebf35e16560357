"""Run an SMT-LIB script in QF_CSP or bounded QF_LIA."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from fzn_hcsp.cli.answers import end_on_signals, say, warn
from fzn_hcsp.model.errors import InputError, InternalError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the script, or - for standard input")
    parser.add_argument(
        "-t",
        "--time-limit",
        type=_milliseconds,
        metavar="MS",
        help="answer unknown once a check-sat has taken MS milliseconds (0: never)",
    )


def run(arguments: Namespace) -> int:
    end_on_signals()
    return 0 if _run_script(arguments.file, arguments.time_limit) else 1


def _run_script(path: str, time_limit: float | None) -> bool:
    from fzn_hcsp.formats.streams import lines_of
    from fzn_hcsp.tools.smt.script import Script

    script = Script(say, warn, time_limit)
    try:
        with open(0 if path == "-" else path, "rb") as file:
            return script.run(lines_of(file))
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = f"cannot read {path}: {error.strerror}"
    except InternalError as error:
        cause = f"internal error, please report it: {error}"
    script.report(InputError(0, cause))
    return False


def _milliseconds(text: str) -> float:
    """In seconds."""
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError(f"expected a whole number of milliseconds, not {text!r}")
    return float(text) / 1000 or float("inf")
