"""Explain why a MiniZinc model has no solution, or no better one, and what to change."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace

SUFFIXES = (".mzn", ".dzn", ".json")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=_file, metavar="FILE", help="the model, and data")
    _add_inputs(parser)
    what = parser.add_mutually_exclusive_group()
    what.add_argument(
        "--minimize",
        choices=("none", "local", "global"),
        default="global",
        help="where a step looks for fewer reasons: nowhere, among its own, or anywhere (default)",
    )
    what.add_argument("--mus", action="store_true", help="give just the conflicts")
    parser.add_argument(
        "--conflicts", type=_count, metavar="N", help="list up to N conflicts, which may overlap"
    )
    parser.add_argument(
        "--trust",
        action="append",
        default=[],
        metavar="WHAT",
        help="offer no repair that touches this name, LINE, FILE:LINE or FILE",
    )
    parser.add_argument("--full", action="store_true", help="print every instance and every step")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument(
        "--time-limit",
        "--seconds",
        type=_seconds,
        metavar="SECONDS",
        help="give the best explanation reached by then",
    )
    limit.add_argument(
        "-t",
        dest="time_limit",
        type=lambda word: _count(word) / 1000,
        metavar="MS",
        help="the same in milliseconds, as for minizinc",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument("--html", metavar="FILE", help="also write a page to step through")
    # MiniZinc passes these to the solver `hcsp-explain`.
    parser.add_argument("--json-stream", action="store_true", help=SUPPRESS)
    parser.add_argument("--minizinc-exe", default="minizinc", help=SUPPRESS)
    parser.add_argument("-s", "-v", action="store_true", help=SUPPRESS)


def _allow_files_anywhere(parser: ArgumentParser) -> None:
    """MiniZinc does, and passes its arguments on in order. A subcommand's parser takes one run."""
    parse = parser.parse_known_args

    def parse_all(words: list[str], namespace: Namespace | None) -> tuple[Namespace, list[str]]:
        arguments, rest = parse(words, namespace or Namespace())
        late = [word for word in rest if word.endswith(SUFFIXES) and not word.startswith("-")]
        arguments.files += late
        return arguments, [word for word in rest if word not in late]

    vars(parser)["parse_known_args"] = parse_all


def _add_inputs(parser: ArgumentParser) -> None:
    _allow_files_anywhere(parser)
    for flags, name, metavar in [
        (("-d", "--data"), "data_files", "FILE"),
        (("-D", "--cmdline-data"), "data", "DATA"),
        (("-I", "--search-dir"), "folders", "DIR"),
    ]:
        parser.add_argument(
            *flags, dest=name, action="append", default=[], metavar=metavar, help="as for minizinc"
        )


def run(arguments: Namespace) -> int:
    from fzn_hcsp.cli.explanation import explain

    return explain(arguments)


def _file(path: str) -> str:
    if not path.endswith(SUFFIXES):
        raise ArgumentTypeError(f"{path} does not end in one of {', '.join(SUFFIXES)}")
    return path


def _count(word: str) -> int:
    if not word.isdecimal() or int(word) == 0:
        raise ArgumentTypeError(f"expected a positive integer, not {word!r}")
    return int(word)


def _seconds(word: str) -> float:
    try:
        if float(word) > 0:
            return float(word)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected a positive number of seconds, not {word!r}")
