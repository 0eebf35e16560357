"""MiniZinc text as items of nested tokens. The compiler has already accepted the text."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

WORD = re.compile(
    r"""(?P<blank>\s+|%[^\n]*|/\*.*?\*/)|'[^'\n]*'|`[^`\n]*`|\w+"""
    r"|<->|->|<?\.\.<?|<-|/\\|\\/|::|\+\+|[=!<>]=|.",
    re.DOTALL,
)
STRING_STOP = re.compile(r'\\.|"', re.DOTALL)
CLOSERS = {"(": ")", "[": "]", "{": "}", "if": "endif"}


class SourceToken(NamedTuple):
    """A word, or all from an opening bracket to its match. The word of a string is its quote."""

    word: str
    start: int
    end: int
    inside: "list[SourceToken]"


class Edit(NamedTuple):
    """What is to stand in place of some characters."""

    start: int
    end: int
    text: str


def items_of(text: str) -> list[list[SourceToken]]:
    return [item for item in split(_sequence(text, 0, "")[0], ";") if item]


def split(tokens: list[SourceToken], *separators: str) -> list[list[SourceToken]]:
    parts: list[list[SourceToken]] = [[]]
    for token in tokens:
        if token.word in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def words(tokens: Iterable[SourceToken]) -> list[str]:
    return [token.word for token in tokens]


def walk(tokens: Iterable[SourceToken]) -> Iterator[SourceToken]:
    for token in tokens:
        yield token
        yield from walk(token.inside)


def spelled(text: str, tokens: list[SourceToken]) -> str:
    return text[tokens[0].start : tokens[-1].end]


def replacing(tokens: list[SourceToken], text: str) -> Edit:
    return Edit(tokens[0].start, tokens[-1].end, text)


def edited(text: str, tokens: list[SourceToken], edits: Iterable[Edit]) -> str:
    """The tokens as spelled, but for the edits, which do not overlap."""
    pieces, at = [], tokens[0].start
    for edit in sorted(edits):
        pieces += [text[at : edit.start], edit.text]
        at = edit.end
    return "".join(pieces) + text[at : tokens[-1].end]


def is_name(word: str) -> bool:
    return word[0] == "'" or word.isidentifier() and word != "_"


def unbracketed(tokens: list[SourceToken]) -> list[SourceToken]:
    return unbracketed(tokens[0].inside) if words(tokens) == ["("] else tokens


def arguments_of(bracket: SourceToken) -> list[list[SourceToken]]:
    return [part for part in split(bracket.inside, ",") if part]


def until(tokens: list[SourceToken], *stops: str) -> tuple[list[SourceToken], list[SourceToken]]:
    """What comes before the first of the words, and what comes after it."""
    end = next((n for n, token in enumerate(tokens) if token.word in stops), len(tokens))
    return tokens[:end], tokens[end + 1 :]


def quoted(text: str) -> str:
    """As a string literal."""
    escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"}
    return f'"{text.translate(str.maketrans(escapes))}"'


def on_one_line(text: str) -> str:
    """Without comments, and with single spaces outside strings."""
    pieces, at = [], 0
    while found := WORD.match(text, at):
        end = _string_end(text, found.end()) if found[0] == '"' else found.end()
        if not found["blank"]:
            pieces.append(text[at:end])
        elif pieces and pieces[-1] != " ":
            pieces.append(" ")
        at = end
    return "".join(pieces)


def _sequence(text: str, at: int, closer: str) -> tuple[list[SourceToken], int]:
    tokens = []
    while found := WORD.match(text, at):
        word, at = found[0], found.end()
        inside: list[SourceToken] = []
        if word == closer:
            break
        if word == '"':
            at = _string_end(text, at)
        elif word in CLOSERS:
            inside, at = _sequence(text, at, CLOSERS[word])
        if not found["blank"]:
            tokens.append(SourceToken(word, found.start(), at, inside))
    return tokens, at


def _string_end(text: str, at: int) -> int:
    while found := STRING_STOP.search(text, at):
        at = found.end()
        if found[0] == '"':
            break
        if found[0] == "\\(":
            at = _sequence(text, at, ")")[1]
    return at
