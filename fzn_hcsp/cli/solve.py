"""The `fzn-hcsp` command. Start-up time counts, so nothing that it imports may be slow to load."""

import os
import signal
import sys
from time import monotonic

from fzn_hcsp import __version__
from fzn_hcsp.cli.console import log
from fzn_hcsp.cli.options import UsageError, help_text, parse_command_line


def main() -> int:
    started = monotonic()
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # a closed pipe ends the process quietly
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the LP imports NumPy, and needs no pool
    try:
        request = parse_command_line(sys.argv[1:])
    except UsageError as error:
        log(f"{error}; see fzn-hcsp --help")
        return 2
    if request.help:
        print(help_text())
    elif request.version:
        print(f"fzn-hcsp {__version__}")
    else:
        # A signal that comes while the engine is being imported waits for the run's handlers.
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM))
        from fzn_hcsp.cli.run import Run

        Run(request, started).execute()
    return 0
