"""Standard output and standard error, for a process that leaves by `os._exit`."""

import os

STDOUT = 1
STDERR = 2


def write(descriptor: int, text: bytes) -> None:
    """Write all of `text`, although a signal may cut any one call short."""
    rest = memoryview(text)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def log(message: str) -> None:
    """Put one line on standard error. A run goes on without it if that fails."""
    line = " ".join(f"fzn-hcsp: {message}".splitlines()) + "\n"
    try:
        write(STDERR, line.encode(errors="backslashreplace"))
    except OSError:
        pass
