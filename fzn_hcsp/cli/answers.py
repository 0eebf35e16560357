"""What `hcsp check` and `hcsp smt` share: they answer in lines, and have nothing to clean up."""

import signal
from contextlib import suppress

from fzn_hcsp.cli.console import STDERR, STDOUT, write
from fzn_hcsp.model.errors import OutputError


def end_on_signals() -> None:
    """An interrupt then ends the process quietly, even within compiled code."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def say(answer: str) -> None:
    """Bytes of a path or a script that are not UTF-8 go out as they came."""
    try:
        write(STDOUT, f"{answer}\n".encode(errors="surrogateescape"))
    except BrokenPipeError:  # `tools` ends every command alike on that
        raise
    except OSError as error:
        raise OutputError(f"cannot write the output: {error.strerror}") from error


def warn(message: str) -> None:
    with suppress(OSError):
        write(STDERR, f"hcsp: {message}\n".encode(errors="backslashreplace"))
