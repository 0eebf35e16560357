"""The check that every command makes of a file that it is going to write."""

import os
import re
import zlib
from collections.abc import Iterable

from fzn_hcsp.formats.decoding import GZIP_MARK, UTF_8_MARK, wide_encoding
from fzn_hcsp.model.errors import OutputError

FilePath = str | os.PathLike[str]

_HEAD = 1 << 16  # bytes that are looked at
_MODEL_NAME = re.compile(r"\.(mzn|dzn|fzn|mzc|ozn|smt2?)(\.gz)?$", re.IGNORECASE)
_MODEL_TEXT = re.compile(
    rb"""
    (?: \s | [%;][^\r\n]* | /\*.*?\*/ )*+
    (?: (?: ann | annotation | any | array | bool | constraint | enum | float | function | include
          | int | opt | output | par | predicate | set | solve | string | test | type | var
        ) \b [^:;]*+ [:;]                                   # an item of MiniZinc or FlatZinc
      | (?: \w++ | '[^'\n]*+' ) \s*+ =                      # an assignment
      | \{ \s*+ ["}] | \[ \s*+ \{                           # JSON
      | \( \s*+ (?: set- | declare- | define- | assert )    # SMT-LIB
    )""",
    re.VERBOSE | re.DOTALL,
)


def refuse_overwriting(
    path: FilePath, own_start: bytes, inputs: Iterable[FilePath] = (), role: str = "an input"
) -> None:
    """Raises OutputError if `path` is one of `inputs`, or any other model or data file.

    A file that starts with the pattern `own_start` is an earlier output, whatever its name.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        return  # a pipe or a device loses nothing, and must not be read
    if any(_is_same_file(path, other) for other in inputs):
        raise OutputError(f"it is {role}, and writing would overwrite it")
    if os.path.exists(path) and not re.match(own_start, head := _head_of(path), re.DOTALL):
        names = os.fspath(path), os.path.realpath(path)
        if any(map(_MODEL_NAME.search, names)) or _MODEL_TEXT.match(head):
            raise OutputError(
                "that would overwrite a model or data file; name another file, or remove this one"
            )


def _is_same_file(one: FilePath, other: FilePath) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:  # one of them is yet to be written
        return os.path.realpath(one) == os.path.realpath(other)


def _head_of(path: FilePath) -> bytes:
    """Unpacked, and in UTF-8. Empty if the file cannot be read."""
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD)
        if head.startswith(GZIP_MARK):
            head = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(head, _HEAD)
    except (OSError, zlib.error):
        return b""
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "replace").encode()
    return head.removeprefix(UTF_8_MARK)
