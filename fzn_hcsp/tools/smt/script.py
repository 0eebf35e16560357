"""Carries out the commands of an SMT-LIB script."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple

from lark import Token

from fzn_hcsp import __version__
from fzn_hcsp.formats import limits
from fzn_hcsp.formats.smtlib.sorts import BOOL, INT
from fzn_hcsp.formats.smtlib.syntax import (
    SYMBOLS,
    Syntax,
    SyntaxList,
    brief,
    error_at,
    items_in,
    read_commands,
    spell,
    symbol_in,
)
from fzn_hcsp.formats.smtlib.terms import RESERVED, Constant, SortedTerm, Terms
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flatten.flat_builder import BOOLEAN
from fzn_hcsp.model.flatten.flattener import Evaluator
from fzn_hcsp.model.flatten.nodes import Node, variable
from fzn_hcsp.model.value_sets import EVERYTHING
from fzn_hcsp.tools.smt.check_sat import SatAnswer, check

UNSUPPORTED = "unsupported"
FUNCTION_COMMANDS = ("declare-const", "declare-fun", "define-const", "define-fun", "define-fun-rec")
COMMANDS = """assert check-sat check-sat-assuming declare-const declare-fun define-const define-fun
    define-sort echo exit get-info get-model get-option get-value pop push reset reset-assertions
    set-info set-logic set-option""".split()
# Those with integers or just Booleans: a script may well use nothing else of its logic.
LOGICS = re.compile(r"ALL|QF_CSP|QF_FD|(QF_)?(UF|A?(UF)?(BV)?(FP)?(DT)?S?(IDL|[LN]IR?A))")
INFO = {
    ":name": '"hcsp-py"',
    ":version": f'"{__version__}"',
    ":error-behavior": "continued-execution",
}


class AssertionLevel(NamedTuple):
    """What a `pop` goes back to."""

    declarations: tuple[int, int]
    assertions: int
    lost_line: int | None


class Script:
    def __init__(
        self, say: Callable[[str], None], warn: Callable[[str], None], time_limit: float | None
    ) -> None:
        self.say = say
        self.warn = warn
        self.time_limit = time_limit
        self.is_clean = True
        self.options = {
            ":print-success": False,
            ":produce-models": True,
            ":global-declarations": False,
        }
        self.reset()

    def reset(self) -> None:
        self.terms = Terms()
        self.assertions: list[tuple[Node, int]] = []
        self.lost_line: int | None = None  # of the first assertion in force that was refused
        self.levels: list[AssertionLevel] = []
        self.verdict: SatAnswer | None = None  # until the assertions change

    def run(self, lines: Iterable[str]) -> bool:
        """False if there was an error. The script goes on after one, as long as it can be read."""
        try:
            for command in read_commands(lines):
                if isinstance(command, InputError):  # it may have been an assertion
                    self._lose_assertion(command.line)
                    self.report(command)
                elif self._attempt(command) == "exit":
                    break
        except InputError as error:
            self.report(error)
        return self.is_clean

    def report(self, error: InputError) -> None:
        self.is_clean = False
        message = f"line {error.line}: {error.cause}" if error.line else error.cause
        self.say('(error "' + message.replace('"', '""') + '")')

    def _attempt(self, command: SyntaxList) -> str:
        """Gives the command's name. One that fails declares nothing, not even by `:named`."""
        name, mark = "", self.terms.mark()
        try:
            name = symbol_in(command.items[0] if command.items else command)
            self._respond(self._execute(name, command))
        except InputError as error:
            self.terms.forget_since(mark)
            self._pass_over(name, command)
            self.report(InputError(error.line or command.line or 0, error.cause))
        return name

    def _pass_over(self, name: str, command: SyntaxList) -> None:
        """Keeps later answers from resting on the absence of this command."""
        match command.items[1:]:
            case _ if name in ("assert", ""):
                self._lose_assertion(command.line or 0)
            case [Token() as symbol, *_] if name in FUNCTION_COMMANDS and symbol.type in SYMBOLS:
                self.terms.refused |= {symbol_in(symbol)} - RESERVED
            case _ if name in ("check-sat", "check-sat-assuming"):
                self.verdict = None

    def _lose_assertion(self, line: int) -> None:
        self.lost_line, self.verdict = self.lost_line or line, None

    def _respond(self, response: str | None) -> None:
        if response is not None or self.options[":print-success"]:
            self.say(response or "success")

    def _execute(self, name: str, command: SyntaxList) -> str | None:
        match name, command.items[1:]:
            case "set-logic", [logic]:
                if not LOGICS.fullmatch(symbol_in(logic)):
                    return self._unsupported("logic", logic)
            case ("set-info", [_, *_]) | ("exit", []):
                pass
            case "set-option", [keyword, value]:
                return self._set_option(keyword, value)
            case ("declare-const", [symbol, sort]) | (
                "declare-fun",
                [symbol, SyntaxList(items=[]), sort],
            ):
                self._declare(symbol, self.terms.sorts.read(sort))
            case "declare-fun", [_, SyntaxList(), _]:
                raise error_at(command, "functions with arguments can be defined, but not declared")
            case "define-sort", [symbol, parameters, sort]:
                self.terms.sorts.define(symbol, parameters, sort)
            case "define-fun", [symbol, parameters, sort, body]:
                self._define(symbol, parameters, sort, body)
            case "define-const", [symbol, sort, body]:
                self._define(symbol, SyntaxList([], None), sort, body)
            case "assert", [formula]:
                self.assertions.append(self._assertion(formula))
                self.verdict = None
            case ("check-sat", literals) | ("check-sat-assuming", [SyntaxList(items=literals)]):
                return self._check(literals)
            case (("push" | "pop"), ([] | [_]) as count):
                self._move(name, count[0] if count else Token("NUMERAL", "1"), command)
            case "reset", []:
                self.reset()
            case "reset-assertions", []:
                self._reset_assertions()
            case _:
                return self._query(name, command)
        return None

    def _query(self, name: str, command: SyntaxList) -> str:
        match name, command.items[1:]:
            case "get-value", [SyntaxList(items=[_, *_] as terms)]:
                pairs = (f"({spell(x)} {self._value(self.terms.read(x))})" for x in terms)
                return f"({' '.join(pairs)})"
            case "get-model", []:
                return self._describe_model()
            case "get-info", [Token(type="KEYWORD") as keyword]:
                return self._info(keyword)
            case "get-option", [Token(type="KEYWORD") as keyword]:
                return str(self.options.get(str(keyword), UNSUPPORTED)).lower()
            case "echo", [Token(type="STRING") as text]:
                return str(text)
        if name in COMMANDS:
            raise error_at(command, f"wrong arguments: {brief(command)}")
        self._pass_over(name, command)
        return self._unsupported("command", command.items[0])

    def _unsupported(self, kind: str, name: Syntax) -> str:
        self.warn(f"line {name.line}: the {kind} {brief(name)} is not supported")
        return UNSUPPORTED

    def _set_option(self, keyword: Syntax, value: Syntax) -> str | None:
        if str(keyword) not in self.options:
            return UNSUPPORTED
        if value not in ("true", "false"):
            raise error_at(value, f"expected true or false, not {brief(value)}")
        self.options[str(keyword)] = value == "true"
        return None

    def _define(self, symbol: Syntax, parameters: Syntax, sort: Syntax, body: Syntax) -> None:
        pairs = [items_in(x, "(symbol sort)", 2) for x in items_in(parameters, "a parameter list")]
        sorts = {symbol_in(name): self.terms.sorts.read(kind) for name, kind in pairs}
        if len(sorts) < len(pairs):
            raise error_at(parameters, "two parameters have the same name")
        self.terms.define(symbol, sorts, self.terms.sorts.read(sort), body)

    def _declare(self, symbol: Syntax, sort: str) -> None:
        term = SortedTerm(variable(EVERYTHING if sort == INT else BOOLEAN), sort)
        self.terms.declare(symbol, Constant(symbol, term))

    def _assertion(self, formula: Syntax) -> tuple[Node, int]:
        return self.terms.read(formula, BOOL).node, formula.line or 0

    def _check(self, assumptions: list[Syntax]) -> str:
        self.verdict = check(
            [*self.assertions, *map(self._assertion, assumptions)], self.time_limit
        )
        if self.verdict.word == "sat" and self.lost_line is not None:
            detail = f"the model may break what was refused on line {self.lost_line}"
            self.verdict = SatAnswer("unknown", None, "incomplete", detail)
        if self.verdict.detail:
            self.warn(f"unknown: {self.verdict.detail}")
        return self.verdict.word

    def _move(self, name: str, count: Syntax, command: SyntaxList) -> None:
        if isinstance(count, SyntaxList) or count.type != "NUMERAL" or len(count) > 18:
            raise error_at(count, f"expected a number of levels, not {brief(count)}")
        levels = int(count)
        if name == "push":
            if len(self.levels) + levels > limits.MAX_LEVELS:
                raise error_at(command, f"at most {limits.MAX_LEVELS:,} levels may be pushed")
            self.levels += [
                AssertionLevel(self.terms.mark(), len(self.assertions), self.lost_line)
            ] * levels
        elif levels > len(self.levels):
            raise error_at(command, f"cannot pop {levels} of {len(self.levels)} levels")
        elif levels:
            self._pop(levels)
        self.verdict = None

    def _pop(self, levels: int) -> None:
        declarations, assertions, self.lost_line = self.levels[-levels]
        del self.levels[-levels:], self.assertions[assertions:]
        if not self.options[":global-declarations"]:
            self.terms.forget_since(declarations)

    def _reset_assertions(self) -> None:
        if self.levels:
            self._pop(len(self.levels))
        self.assertions, self.lost_line, self.verdict = [], None, None
        if not self.options[":global-declarations"]:
            self.terms = self.terms.successor()

    def _model(self) -> Evaluator:
        if self.verdict is None or self.verdict.model is None:
            raise InputError(0, "there is no model: that needs a check-sat that answered sat")
        return self.verdict.model

    def _value(self, term: SortedTerm) -> str:
        value = self._model().value(term.node)
        if term.sort == BOOL:
            return "true" if value else "false"
        digits = str(Decimal(abs(value)))  # an `int` refuses to give more than 4,300
        return digits if value >= 0 else f"(- {digits})"

    def _describe_model(self) -> str:
        self._model()
        constants = [x for x in self.terms.symbols.values() if isinstance(x, Constant)]
        lines = (f"  (define-fun {x} () {t.sort} {self._value(t)})\n" for x, t in constants)
        return f"(\n{''.join(lines)})"

    def _info(self, keyword: str) -> str:
        if keyword == ":assertion-stack-levels":
            return f"({keyword} {len(self.levels)})"
        if keyword != ":reason-unknown":
            return f"({keyword} {INFO[keyword]})" if keyword in INFO else UNSUPPORTED
        if self.verdict is None or not self.verdict.reason:
            raise InputError(0, "the last check-sat did not answer unknown")
        return f"({keyword} {self.verdict.reason})"
