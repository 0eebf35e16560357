"""What the scripts of this folder share: checked options, and an end with no traceback."""

import argparse
import os
import signal
import sys
from collections.abc import Callable
from typing import NoReturn


def positive(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")
    return int(text)


def generator_parser(summary: str, size: int, counted: str) -> argparse.ArgumentParser:
    """With the two options that every generator has. `counted` says what the size is."""
    parser = argparse.ArgumentParser(description=summary)
    parser.add_argument("--size", type=positive, default=size, help=f"{counted} (default: {size})")
    parser.add_argument("--seed", type=int, default=1, help="(default: 1)")
    return parser


def run_script(main: Callable[[], int | None]) -> NoReturn:
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        status = 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    sys.exit(status)
