"""Run an SMT-LIB script in QF_CSP or bounded QF_LIA."""

import io
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from codecs import BOM_UTF16_BE, BOM_UTF16_LE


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
    from fzn_hcsp.cli.smt_script import Script
    from fzn_hcsp.model.errors import InputError, InternalError

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = Script(_say, _warn, arguments.time_limit)
    try:
        with open(0 if arguments.file == "-" else arguments.file, "rb") as file:
            return 0 if script.run(_decoded(file)) else 1
    except OSError as error:
        cause = f"cannot read {arguments.file}: {error.strerror}"
    except UnicodeError:
        cause = f"{arguments.file} starts as UTF-16, but does not go on so"
    except InternalError as error:
        cause = f"internal error, please report it: {error}"
    script.report(InputError(0, cause))
    return 1


def _milliseconds(text: str) -> float:
    """In seconds."""
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError(f"expected a whole number of milliseconds, not {text!r}")
    return float(text) / 1000 or float("inf")


def _decoded(file: io.BufferedReader) -> io.TextIOWrapper:
    """Bytes that are not UTF-8 pass through, in comments and in quoted symbols."""
    if file.peek(2)[:2] in (BOM_UTF16_LE, BOM_UTF16_BE):
        return io.TextIOWrapper(file, "utf-16")
    return io.TextIOWrapper(file, "utf-8-sig", "surrogateescape")


def _say(response: str) -> None:
    sys.stdout.buffer.write(f"{response}\n".encode(errors="surrogateescape"))
    sys.stdout.buffer.flush()


def _warn(message: str) -> None:
    print(f"hcsp: {message}", file=sys.stderr)
