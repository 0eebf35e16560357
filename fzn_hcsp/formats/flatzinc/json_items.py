"""Splits FlatZinc's JSON form into its items, each with the line that it starts on.

`json` does the parsing, an item at a time, since it keeps no positions of its own.
"""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from fzn_hcsp.formats.flatzinc.messages import LITERAL_TOO_LARGE, TOO_DEEP
from fzn_hcsp.model.errors import InputError

OBJECT, ARRAY = "{}", "[]"
COLLECTIONS = {"variables": OBJECT, "arrays": OBJECT, "constraints": ARRAY, "output": ARRAY}
BLANKS = r"[ \t\r\n]*"
LAYOUT = re.compile(BLANKS)
USUAL_GAPS = {  # from one value to the next, in a single step
    ARRAY: re.compile(f"{BLANKS},{BLANKS}"),
    OBJECT: re.compile(rf'{BLANKS},{BLANKS}"(\w*)"{BLANKS}:{BLANKS}'),
}


class JsonItem(NamedTuple):
    section: str
    key: str | int | None  # in its section; None if it is the whole section
    line: int
    body: object

    def error(self, cause: str) -> InputError:
        """Names the item too, since the whole file may be one line."""
        key = "" if self.key is None else f"[{json.dumps(self.key)}]"
        return InputError(self.line, f"in {self.section}{key}: {cause}")


def read_sections(text: str) -> dict[str, list[JsonItem]]:
    """A section that is no collection is one item."""
    cursor = _Cursor(text)
    sections: dict[str, list[JsonItem]] = {}
    for section in map(str, cursor.keys(OBJECT)):
        if section in sections:
            raise cursor.error(f"{json.dumps(section)} is given twice")
        keys = cursor.keys(COLLECTIONS[section]) if section in COLLECTIONS else [None]
        sections[section] = [JsonItem(section, key, cursor.line(), cursor.value()) for key in keys]
    if cursor.peek():
        raise cursor.error("syntax error: expected the end of the file")
    return sections


class _Cursor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.decoder = json.JSONDecoder(strict=False)
        self.counted = (0, 1)  # a position, and its line

    def keys(self, brackets: str) -> Iterator[str | int]:
        """Stops before each value of an object or an array, which the caller must take."""
        opener, closer, usual_gap = brackets[0], brackets[1], USUAL_GAPS[brackets].match
        self.expect(opener)
        for index in count():
            if index > 0 and (gap := usual_gap(self.text, self.position)):
                self.position = gap.end()
                yield gap[1] if brackets == OBJECT else index
            elif self.peek() == closer:
                break
            else:
                if index > 0:
                    self.expect(",")
                yield self.name() if brackets == OBJECT else index
        self.expect(closer)

    def name(self) -> str:
        if self.peek() != '"':
            raise self.error("syntax error: expected a name in quotes")
        name = str(self.value())
        self.expect(":")
        return name

    def value(self) -> object:
        try:
            found, self.position = self.decoder.raw_decode(self.text, self.position)
        except json.JSONDecodeError as error:
            cause = f"syntax error at column {error.colno}: {error.msg.removesuffix(' at').lower()}"
            raise InputError(error.lineno, cause) from error
        except RecursionError:
            raise self.error(TOO_DEEP) from None
        except ValueError as error:  # an integer of thousands of digits
            raise self.error(LITERAL_TOO_LARGE) from error
        return found

    def expect(self, mark: str) -> None:
        if self.peek() != mark:
            raise self.error(f"syntax error: expected '{mark}'")
        self.position += 1
        self.peek()

    def peek(self) -> str:
        """Skips layout. The next character is empty at the end."""
        if layout := LAYOUT.match(self.text, self.position):
            self.position = layout.end()
        return self.text[self.position : self.position + 1]

    def line(self) -> int:
        position, line = self.counted
        self.counted = (self.position, line + self.text.count("\n", position, self.position))
        return self.counted[1]

    def error(self, cause: str) -> InputError:
        return InputError(self.line(), cause)
