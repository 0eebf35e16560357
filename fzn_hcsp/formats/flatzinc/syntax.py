"""Words syntax errors, with the grammar's help. Only a failed read imports this module."""

import re
from functools import cache
from pathlib import Path

from lark import Lark, UnexpectedCharacters, UnexpectedToken

from fzn_hcsp.model.errors import InternalError

END = "$END"
DESCRIPTIONS = {
    "NAME": "a name",
    "INT_LITERAL": "an integer",
    "FLOAT_LITERAL": "a float",
    "STRING_LITERAL": "a string",
    END: "the end of the file",
}
LONGEST_QUOTE = 40

# Strings and comments are matched only so that no list is found inside them.
LIST_HEAD = re.compile(
    rb"""
    (?P<kept> "(?:[^"\\\n]|\\.)*+" | %.*+ )
    | (?<=[\[{(]) (?P<last> \s*+ [\w.+-]++ (?:\[\d++\])?+ \s*+ , ){2,}+
    """,
    re.VERBOSE,
)


@cache
def grammar() -> Lark:
    """A parser of text decoded as Latin-1, which gives each byte a character."""
    source = Path(__file__).with_name("flatzinc.lark").read_text("utf-8")
    return Lark(source, parser="lalr", lexer="basic")


def describe_error(accepted: bytes, refused: bytes) -> str:
    """Why the token `refused`, empty at the end of the file, cannot follow the start of an item."""
    prefix = shorten_lists(accepted).decode("latin-1")
    if not prefix and not refused:
        return "syntax error: the file ends without a solve item"
    try:
        grammar().parse(prefix + refused.decode("latin-1"))
    except UnexpectedCharacters as error:
        if error.pos_in_stream == len(prefix):
            return f"syntax error: {describe_stray(refused[0])}"
    except UnexpectedToken as error:
        if error.token.start_pos == len(prefix) if refused else error.token.type == END:
            found = quote(refused) if refused else DESCRIPTIONS[END]
            expected = describe_choice(error.accepts)
            return f"syntax error: expected {expected}, but found {found}"
    raise InternalError(f"the reader and the grammar disagree at {quote(refused)}")


def shorten_lists(accepted: bytes) -> bytes:
    """Drops the leading elements of lists, since Lark would take a second over each megabyte."""
    return LIST_HEAD.sub(lambda match: match["kept"] or match["last"], accepted)


def describe_stray(byte: int) -> str:
    if byte == ord('"'):
        return "the string does not end on its line"
    if ord(" ") < byte <= ord("~"):
        return f"unexpected character '{chr(byte)}'"
    return f"unexpected byte 0x{byte:02X}"


def describe_choice(terminals: set[str]) -> str:
    if "CONSTRAINT" in terminals:
        return "a declaration, a constraint or the solve item"
    *others, last = sorted(
        DESCRIPTIONS.get(name) or f"'{grammar().get_terminal(name).pattern.value}'"
        for name in terminals
    )
    return f"{', '.join(others)} or {last}" if others else last


def quote(token: bytes) -> str:
    shown = "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in token[:LONGEST_QUOTE])
    return f"'{shown}...'" if len(token) > LONGEST_QUOTE else f"'{shown}'"
