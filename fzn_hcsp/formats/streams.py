"""As `decoding`, for a proof or a script, which is acted on as it arrives."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, TextIOWrapper
from itertools import count
from typing import TYPE_CHECKING

from fzn_hcsp.formats import limits
from fzn_hcsp.formats.decoding import LONGEST_MARK, UTF_8_MARK, damaged_gzip, is_gzip, wide_encoding
from fzn_hcsp.model.errors import InputError

if TYPE_CHECKING:
    from _typeshed import SupportsRead


class _AsUtf8:
    def __init__(self, text: TextIOWrapper) -> None:
        self.text = text

    def read(self, size: int = -1, /) -> bytes:
        return self.text.read(size).encode()


@contextmanager
def narrow_bytes_of(file: BufferedReader) -> "Iterator[SupportsRead[bytes]]":
    """The text in an encoding that extends ASCII, with no byte-order mark."""
    with _opened(file) as (stream, encoding):
        if encoding is None:
            if stream.peek(LONGEST_MARK).startswith(UTF_8_MARK):
                stream.read(len(UTF_8_MARK))
            yield stream
        else:
            with TextIOWrapper(stream, encoding) as text:
                yield _AsUtf8(text)


def lines_of(file: BufferedReader) -> Iterator[str]:
    """Each as soon as it has come. Bytes that are not UTF-8 pass through as surrogates."""
    with _opened(file) as (stream, encoding):
        errors = "strict" if encoding else "surrogateescape"
        with TextIOWrapper(stream, encoding or "utf-8-sig", errors) as text:
            for number in count(1):
                line = text.readline(limits.MAX_SCRIPT_LINE + 1)
                if len(line) > limits.MAX_SCRIPT_LINE:
                    raise InputError(number, "the line is longer than 2^28 characters")
                if not line:
                    return
                yield line


@contextmanager
def _opened(file: BufferedReader) -> Iterator[tuple[BufferedReader | gzip.GzipFile, str | None]]:
    """The unpacked bytes and their wide encoding, if any. Damage to either is an InputError."""
    try:
        stream = gzip.GzipFile(fileobj=file) if is_gzip(file.peek(LONGEST_MARK)) else file
        encoding = wide_encoding(stream.peek(LONGEST_MARK))
        yield stream, encoding
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise damaged_gzip(error) from error
    except UnicodeError as error:
        raise InputError(0, f"the file starts as {encoding}, but does not go on so") from error
