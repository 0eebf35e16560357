"""Explain step by step why a MiniZinc model has no solution, or no better one."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

SUFFIXES = (".mzn", ".dzn", ".json")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=_file, metavar="FILE", help="the model, and data")
    parser.add_argument(
        "-D", dest="data", action="append", default=[], metavar="DATA", help="as for minizinc"
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument(
        "--minimize",
        choices=("none", "local", "global"),
        default="global",
        help="where a step looks for fewer reasons: nowhere, among its own, or anywhere (default)",
    )
    what.add_argument("--mus", action="store_true", help="give just a minimal conflicting set")
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        metavar="SECONDS",
        help="give the best explanation reached by then",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument("--html", metavar="FILE", help="also write a page to step through")


def run(arguments: Namespace) -> int:
    from fzn_hcsp.cli.explanation import explain

    return explain(arguments)


def _file(path: str) -> str:
    if not path.endswith(SUFFIXES):
        raise ArgumentTypeError(f"{path} does not end in one of {', '.join(SUFFIXES)}")
    return path


def _seconds(word: str) -> float:
    try:
        if float(word) > 0:
            return float(word)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a positive number of seconds, not {word!r}")
