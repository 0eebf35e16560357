"""Run MiniZinc solvers on benchmarks, check their answers, and score them."""

import re
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

_LARGEST = 2_000_000  # MiniZinc holds milliseconds in 32 bits


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what to run").add_argument
    add(
        "sources",
        nargs="*",
        type=Path,
        metavar="SOURCE",
        help="a folder, a manifest, or a model and then its data files, one for each instance; "
        "with none, report on the results file",
    )
    add(
        "-s",
        "--solver",
        action="append",
        dest="solvers",
        metavar="'ID [FLAGS]'",
        help="once for each solver; the others are compared with the first (default: hcsp-py)",
    )
    add("--only", type=_pattern, default="", metavar="REGEX", help="instances whose names match")
    add("--every", type=_positive(int), default=1, metavar="N", help="every Nth of those")
    add("--generate", type=_positive(int), metavar="N", help="run generators, with seeds 1 to N")
    add("--size", type=_positive(int), metavar="N", help="in place of each generator's default")
    _add_settings(parser)
    _add_reports(parser)


def _add_settings(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("how to run").add_argument
    add(
        "-t",
        "--time-limit",
        type=_positive(float),
        default=30.0,
        metavar="SECONDS",
        help="for each run (default: 30)",
    )
    add(
        "-m",
        "--memory-limit",
        type=_positive(int),
        default=16384,
        metavar="MB",
        help="for all the processes of a run (default: %(default)s)",
    )
    add(
        "--grace",
        type=_positive(float),
        default=60.0,
        metavar="SECONDS",
        help="past the time limit, to flatten and stop, before a run has hung (default: 60)",
    )
    add("--count-flattening", action="store_true", help="in the times and their limit")
    add("--fixed", action="store_true", help="follow the search annotations; else pass -f")
    add("--seed", type=_seed, default=1, metavar="N", help="for the solvers (default: 1)")
    add(
        "--checker",
        default="gecode -G std",
        metavar="'ID [FLAGS]'",
        help="the solver that checks solutions (default: %(default)s)",
    )
    add("--no-check", action="store_const", const="", dest="checker", help="check no solutions")
    add(
        "-j",
        "--jobs",
        type=_positive(int),
        metavar="N",
        help="runs at a time (default: 1; with --cluster local, one a core)",
    )
    add("--cluster", metavar="ADDRESS", help="of a Dask scheduler, or `local` to start one")


def _add_reports(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("what to write").add_argument
    add(
        "-o",
        "--results",
        type=Path,
        default=Path("bench-results.jsonl"),
        metavar="FILE",
        help="appended to; the runs that it has are not repeated (default: %(default)s)",
    )
    add("--by-family", action="store_true", help="also print each family's mean times")
    add("--csv", type=Path, metavar="FILE", help="the scores")
    add("--runs-csv", type=Path, metavar="FILE", help="every run, with its points")
    add("--html", type=Path, metavar="FILE", help="one page with the tables and plots")


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    wanted = "a whole number" if kind is int else "a number"

    def number(text: str) -> float:
        with suppress(ValueError):
            if 0 < kind(text) <= _LARGEST:
                return kind(text)
        raise ArgumentTypeError(f"{text} is not {wanted} above 0 and at most {_LARGEST}")

    return number


def _seed(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**31):
        raise ArgumentTypeError(f"{text} is not a whole number from 0 to 2^31 - 1")
    return int(text)


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise ArgumentTypeError(f"{text!r}: {error}") from None


def run(arguments: Namespace) -> int:
    from fzn_hcsp.parallel.cluster.connection import ClusterError
    from fzn_hcsp.tools.bench.command import bench
    from fzn_hcsp.tools.bench.records import BenchError, printable

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return bench(arguments)
    except (BenchError, ClusterError) as error:
        print(f"hcsp: {printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("hcsp: interrupted; the same command resumes", file=sys.stderr)
        return 130
