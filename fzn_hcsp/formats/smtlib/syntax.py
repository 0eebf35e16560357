"""SMT-LIB text as S-expressions."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

from lark import Lark, Token, Transformer, UnexpectedCharacters

from fzn_hcsp.formats import limits
from fzn_hcsp.model.errors import InputError

GRAMMAR = Path(__file__).with_name("smtlib.lark")
SYMBOLS = ("SYMBOL", "QUOTED_SYMBOL")


class SyntaxList:
    """A list in parentheses."""

    __slots__ = ("items", "line")

    def __init__(self, items: "list[SyntaxList | Token]", line: int | None) -> None:
        self.items = items
        self.line = line


Syntax = SyntaxList | Token


class _Grouping(Transformer[Token, SyntaxList]):
    def start(self, children: list[SyntaxList]) -> SyntaxList:
        return children[0]

    def group(self, children: list[Syntax]) -> SyntaxList:
        return SyntaxList(children[1:], children[0].line)


@cache
def _grammar() -> Lark:
    return Lark(GRAMMAR.read_text("utf-8"), parser="lalr", lexer="basic", transformer=_Grouping())


@cache
def _lexer() -> Lark:
    return Lark(GRAMMAR.read_text("utf-8"), parser=None, lexer="basic")


def read_commands(lines: Iterable[str]) -> Iterator[SyntaxList | InputError]:
    """Each command as soon as its last line has come, so that a program can hold a dialogue.

    An error stands for a command that cannot be read, or for the text between two commands.
    """
    tokens, is_astray = _tokens(lines), False
    for token in tokens:
        if token.type == "OPEN":
            yield _command(token, tokens)
        elif not is_astray:
            cause = f"expected '(' to start a command, not {brief(token)}"
            yield _fault_in(token) or error_at(token, cause)
        is_astray = token.type != "OPEN"


def _command(opening: Token, tokens: Iterator[Token]) -> SyntaxList | InputError:
    parser, depth, fault = _grammar().parse_interactive(""), 0, None
    for token in chain([opening], tokens):
        fault = fault or _fault_in(token)
        parser.feed_token(token)
        depth += (token.type == "OPEN") - (token.type == "RPAR")
        if depth == 0:
            command: SyntaxList = parser.feed_token(Token("$END", ""))
            return fault or command
    return fault or error_at(opening, "the input ends before this command's closing ')'")


def _fault_in(token: Token) -> InputError | None:
    if token.type == "STRAY":
        return error_at(token, f"unexpected character {token[0]!a}")
    if token.type == "QUOTED_SYMBOL" and "\\" in token:
        return error_at(token, "a quoted symbol cannot hold a backslash")
    return None


def _tokens(lines: Iterable[str]) -> Iterator[Token]:
    unfinished, first = "", 0  # a string or quoted symbol that spans lines, and where it starts
    for number, line in enumerate(lines, 1):
        if unfinished and unfinished[0] not in line.replace('""', ""):
            unfinished += line
            continue
        text, first = unfinished + line, first if unfinished else number
        unfinished = ""
        try:
            for token in _lexer().lex(text):
                token.line = first + (token.line or 1) - 1
                yield token
        except UnexpectedCharacters as error:
            first += error.line - 1
            unfinished = text[error.pos_in_stream :]
    if unfinished:
        raise InputError(first, f"the input ends before the closing {unfinished[0]}")


def error_at(place: Syntax, cause: str) -> InputError:
    return InputError(place.line or 0, cause)


def symbol_in(syntax: Syntax) -> str:
    """`|x|` and `x` are the same symbol."""
    if isinstance(syntax, SyntaxList) or syntax.type not in SYMBOLS:
        raise error_at(syntax, f"expected a symbol, not {brief(syntax)}")
    return syntax.strip("|")


def numeral_in(syntax: Syntax) -> int:
    """Many files write -1 for (- 1)."""
    if isinstance(syntax, SyntaxList) or not syntax.removeprefix("-").isdigit():
        raise error_at(syntax, f"expected a numeral, not {brief(syntax)}")
    if len(syntax.removeprefix("-")) > limits.MAX_NUMERAL_DIGITS:
        raise error_at(syntax, f"a numeral may have at most {limits.MAX_NUMERAL_DIGITS} digits")
    return int(syntax)


def items_in(syntax: Syntax, wanted: str, count: int | None = None) -> list[Syntax]:
    if not isinstance(syntax, SyntaxList) or count not in (None, len(syntax.items)):
        raise error_at(syntax, f"expected {wanted}, not {brief(syntax)}")
    return syntax.items


def spell(syntax: Syntax) -> str:
    words: list[str] = []
    pending: list[SyntaxList | str] = [syntax]
    while pending:
        item = pending.pop()
        if words and words[-1] != "(" and item != ")":
            words.append(" ")
        if isinstance(item, SyntaxList):
            pending += [")", *reversed(item.items)]
        words.append("(" if isinstance(item, SyntaxList) else item)
    return "".join(words)


def brief(syntax: Syntax) -> str:
    text = spell(syntax)
    return f"'{text}'" if len(text) <= 40 else f"'{text[:40]}...'"
