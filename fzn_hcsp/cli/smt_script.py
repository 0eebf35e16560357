"""Carries out the commands of an SMT-LIB script."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from lark import Token

from fzn_hcsp import __version__
from fzn_hcsp.cli.smt_checking import Verdict, check
from fzn_hcsp.formats import limits
from fzn_hcsp.formats.smtlib_syntax import (
    Group,
    Syntax,
    brief,
    error_at,
    items_in,
    read_commands,
    spell,
    symbol_in,
)
from fzn_hcsp.formats.smtlib_terms import BOOL, INT, Term, Terms
from fzn_hcsp.formulas.emitting import BOOLEAN
from fzn_hcsp.formulas.flattening import Evaluator
from fzn_hcsp.formulas.nodes import Node, variable
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.value_sets import EVERYTHING

UNSUPPORTED = "unsupported"
UNSUPPORTED_QUERIES = (
    "get-assertions",
    "get-assignment",
    "get-option",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
)
QUERIES = ("get-value", "get-model", "get-info", "echo")
INFO = {
    ":name": '"hcsp-py"',
    ":version": f'"{__version__}"',
    ":error-behavior": "immediate-exit",
}


class Script:
    def __init__(
        self, say: Callable[[str], None], warn: Callable[[str], None], time_limit: float | None
    ) -> None:
        self.say = say
        self.warn = warn
        self.time_limit = time_limit
        self.prints_success = False
        self.reset()

    def reset(self) -> None:
        self.terms = Terms()
        self.constants: list[tuple[Syntax, Term]] = []
        self.assertions: list[tuple[Node, int]] = []
        self.levels: list[tuple[int, int, int]] = []  # the sizes of those three at each push
        self.verdict: Verdict | None = None  # until the assertions change

    def run(self, lines: Iterable[str]) -> bool:
        """False after an error. One in a query changes nothing, so the script goes on."""
        is_clean = True
        try:
            for command in read_commands(lines):
                name = symbol_in(command.items[0] if command.items else command)
                try:
                    self._respond(self._execute(name, command))
                except InputError as error:
                    if name not in QUERIES:
                        raise
                    self.report(InputError(error.line or command.line or 0, error.cause))
                    is_clean = False
                if name == "exit":
                    break
        except InputError as error:
            self.report(error)
            return False
        return is_clean

    def report(self, error: InputError) -> None:
        message = f"line {error.line}: {error.cause}" if error.line else error.cause
        self.say('(error "' + message.replace('"', '""') + '")')

    def _respond(self, response: str | None) -> None:
        if response is not None or self.prints_success:
            self.say(response or "success")

    def _execute(self, name: str, command: Group) -> str | None:
        match name, command.items[1:]:
            case ("set-logic", [_]) | ("set-info", [_, *_]) | ("exit", []):
                pass
            case "set-option", [keyword, value]:
                return self._set_option(keyword, value)
            case ("declare-const", [symbol, sort]) | (
                "declare-fun",
                [symbol, Group(items=[]), sort],
            ):
                self._declare(symbol, _sort_in(sort))
            case "declare-fun", [_, Group(), _]:
                raise error_at(command, "functions with arguments can be defined, but not declared")
            case "define-fun", [symbol, parameters, sort, body]:
                self.terms.define(symbol, _parameters_in(parameters), _sort_in(sort), body)
            case "define-const", [symbol, sort, body]:
                self.terms.define(symbol, {}, _sort_in(sort), body)
            case "assert", [formula]:
                self.assertions.append(self._assertion(formula))
                self.verdict = None
            case "check-sat", []:
                return self._check([])
            case "check-sat-assuming", [Group(items=literals)]:
                return self._check(literals)
            case (("push" | "pop"), ([] | [_]) as count):
                self._move(name, count[0] if count else Token("NUMERAL", "1"), command)
            case (("reset" | "reset-assertions"), []):
                self.reset()
            case _:
                return self._query(name, command)
        return None

    def _query(self, name: str, command: Group) -> str:
        match name, command.items[1:]:
            case "get-value", [Group(items=[_, *_] as terms)]:
                pairs = (f"({spell(x)} {self._value(self.terms.read(x))})" for x in terms)
                return f"({' '.join(pairs)})"
            case "get-model", []:
                return self._describe_model()
            case "get-info", [Token(type="KEYWORD") as keyword]:
                return self._info(keyword)
            case "echo", [Token(type="STRING") as text]:
                return str(text)
        if name in UNSUPPORTED_QUERIES:
            return UNSUPPORTED
        raise error_at(command, f"unknown command, or wrong arguments: {brief(command)}")

    def _set_option(self, keyword: Syntax, value: Syntax) -> str | None:
        if keyword not in (":print-success", ":produce-models"):
            return UNSUPPORTED
        if value not in ("true", "false"):
            raise error_at(value, f"expected true or false, not {brief(value)}")
        if keyword == ":print-success":
            self.prints_success = value == "true"
        return None

    def _declare(self, symbol: Syntax, sort: str) -> None:
        term = Term(variable(EVERYTHING if sort == INT else BOOLEAN), sort)
        self.terms.declare(symbol, term)
        self.constants.append((symbol, term))

    def _assertion(self, formula: Syntax) -> tuple[Node, int]:
        return self.terms.read(formula, BOOL).node, formula.line or 0

    def _check(self, assumptions: list[Syntax]) -> str:
        self.verdict = check(
            [*self.assertions, *map(self._assertion, assumptions)], self.time_limit
        )
        if self.verdict.detail:
            self.warn(f"unknown: {self.verdict.detail}")
        return self.verdict.word

    def _move(self, name: str, count: Syntax, command: Group) -> None:
        if isinstance(count, Group) or count.type != "NUMERAL" or len(count) > 18:
            raise error_at(count, f"expected a number of levels, not {brief(count)}")
        symbols, levels = self.terms.symbols, int(count)
        self.verdict = None
        if name == "push":
            if len(self.levels) + levels > limits.MAX_LEVELS:
                raise error_at(command, f"at most {limits.MAX_LEVELS:,} levels may be pushed")
            self.levels += [(len(symbols), len(self.constants), len(self.assertions))] * levels
        elif levels > len(self.levels):
            raise error_at(command, f"cannot pop {levels} of {len(self.levels)} levels")
        elif levels:
            declared, constants, assertions = self.levels[-levels]
            del self.levels[-levels:], self.constants[constants:], self.assertions[assertions:]
            while len(symbols) > declared:
                symbols.popitem()

    def _model(self) -> Evaluator:
        if self.verdict is None or self.verdict.model is None:
            raise InputError(0, "there is no model: that needs a check-sat that answered sat")
        return self.verdict.model

    def _value(self, term: Term) -> str:
        value = self._model().value(term.node)
        if term.sort == BOOL:
            return "true" if value else "false"
        digits = str(Decimal(abs(value)))  # an `int` refuses to give more than 4,300
        return digits if value >= 0 else f"(- {digits})"

    def _describe_model(self) -> str:
        self._model()
        lines = (f"  (define-fun {x} () {t.sort} {self._value(t)})\n" for x, t in self.constants)
        return f"(\n{''.join(lines)})"

    def _info(self, keyword: str) -> str:
        if keyword != ":reason-unknown":
            return f"({keyword} {INFO[keyword]})" if keyword in INFO else UNSUPPORTED
        if self.verdict is None or not self.verdict.reason:
            raise InputError(0, "the last check-sat did not answer unknown")
        return f"({keyword} {self.verdict.reason})"


def _sort_in(syntax: Syntax) -> str:
    if syntax not in (INT, BOOL):
        raise error_at(syntax, f"the sort {brief(syntax)} is not supported, only Int and Bool")
    return str(syntax)


def _parameters_in(syntax: Syntax) -> dict[str, str]:
    pairs = [items_in(pair, "(symbol sort)", 2) for pair in items_in(syntax, "a parameter list")]
    parameters = {symbol_in(name): _sort_in(sort) for name, sort in pairs}
    if len(parameters) < len(pairs):
        raise error_at(syntax, "two parameters have the same name")
    return parameters
