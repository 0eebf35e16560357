"""Write a FlatZinc model of alldifferents as DIMACS CNF."""

import re
import sys
from argparse import ArgumentParser, Namespace
from os.path import exists

ALL_RULES = ["om", "oi2", "oim", "rings"]
RULE = re.compile(r"om|oi2|oim|rings|o([2-9]|[1-9][0-9])|si([468]|[1-9][02468])")
RULE_WORDS = "om, o2, o3, ..., oi2, oim, rings, si4, si6, ..."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", nargs="?", metavar="MODEL", help="the FlatZinc file")
    parser.add_argument(
        "--rules",
        nargs="?",
        const="all",
        metavar="LIST",
        help=f"add the clauses of all the rules, or of those in LIST: {RULE_WORDS}",
    )
    parser.add_argument(
        "--max-clauses",
        type=int,
        default=5_000_000,
        metavar="N",
        help="refuse an encoding of more clauses (default: %(default)s)",
    )
    parser.set_defaults(usage_error=parser.error)


def run(arguments: Namespace) -> int:
    from fzn_hcsp.model.errors import InputError

    path, rules = _model_and_rules(arguments)
    try:
        _encode(path, rules, arguments.max_clauses)
    except InputError as error:
        _complain(f"{path}:{error.line}" if error.line else path, error.cause)
        return 1
    return 0


def _model_and_rules(arguments: Namespace) -> tuple[str, list[str]]:
    path, words = arguments.model, arguments.rules
    if path is None and words is not None and (exists(words) or _unknown(_listed(words))):
        path, words = words, "all"  # in `--rules model.fzn`
    if path is None:
        arguments.usage_error("expected a FlatZinc file")
    rules = [] if words is None else _listed(words)
    for rule in _unknown(rules):
        arguments.usage_error(f"unknown rule {rule!r}: the rules are {RULE_WORDS}")
    return path, rules


def _listed(words: str) -> list[str]:
    return ALL_RULES if words.lower() == "all" else words.lower().split(",")


def _unknown(rules: list[str]) -> list[str]:
    return [rule for rule in rules if not RULE.fullmatch(rule)]


def _encode(path: str, rules: list[str], limit: int) -> None:
    from fzn_hcsp.formats import dimacs
    from fzn_hcsp.formats.source import read_model
    from fzn_hcsp.model.errors import InputError
    from fzn_hcsp.tools.cnf.encoding import Encoding
    from fzn_hcsp.tools.cnf.puzzle import Puzzle

    names: dict[str, int] = {}
    model = read_model(path, lambda message: _complain(path, f"warning: {message}"), names)
    puzzle = Puzzle(model)
    labels = list(dimacs.labels(model.outputs, names))
    for operand in puzzle.unbounded():
        label = next((f"'{label}'" for label, x in labels if x == operand), "a variable")
        raise InputError(0, f"{label} has no bounds, and the encoding needs a finite domain")
    encoding = Encoding(puzzle, rules, limit)
    direct = encoding.direct
    booleans = {operand: direct.booleans[cell] for operand, cell in puzzle.cells.items()}
    sys.stdout.writelines(dimacs.map_lines(labels, booleans))
    sys.stdout.writelines(
        dimacs.formula_lines(direct.boolean_count, encoding.counts, encoding.clauses())
    )


def _complain(place: str, message: str) -> None:
    print(f"hcsp: {place}: {message}", file=sys.stderr)
