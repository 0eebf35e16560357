"""From a path to a model. A file's form is told from its contents, whatever its name."""

import os

from fzn_hcsp.formats.flatzinc import read_flatzinc
from fzn_hcsp.formats.messages import FILE_TOO_LARGE
from fzn_hcsp.model.errors import InputError

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import BinaryIO

    from cython.cimports.fzn_hcsp.model.model import Model

STANDARD_INPUT = "-"
MAX_FILE = 1 << 31  # bytes
MAX_DECOMPRESSED = 1 << 30
CHUNK = 1 << 20
GZIP_MARK = b"\x1f\x8b"
OTHER_PACKINGS = {
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"PK\x03\x04": "zip",
}
UTF_8_MARK = b"\xef\xbb\xbf"
WIDE_MARKS = {
    b"\xff\xfe\0\0": "UTF-32",
    b"\0\0\xfe\xff": "UTF-32",
    b"\xff\xfe": "UTF-16",
    b"\xfe\xff": "UTF-16",
}


def read_model(
    path: str,
    warn: "Callable[[str], None]",
    names: dict[str, int] | None = None,
    rewritten: dict[str, int] | None = None,
) -> "Model":
    """As `read_flatzinc`. The path `-` is standard input."""
    return model_in(contents_of(path), path, warn, names, rewritten)


def model_in(
    contents: bytes,
    path: str,
    warn: "Callable[[str], None]",
    names: dict[str, int] | None = None,
    rewritten: dict[str, int] | None = None,
) -> "Model":
    """The model of a file that has been read already. Its `path` only shapes advice."""
    text = _as_lines(_narrowed(_unpacked(contents)))
    if _is_json(text):
        from fzn_hcsp.formats.json_form import read_json

        return read_json(text.decode("utf-8-sig", "replace"), warn, names, rewritten)
    try:
        return read_flatzinc(text, warn, names, rewritten)
    except InputError as error:
        if path.lower().endswith((".mzn", ".dzn")):
            raise InputError(0, _advice_on_minizinc(path)) from error
        raise


def contents_of(path: str) -> bytes:
    is_named = path != STANDARD_INPUT
    try:
        with open(path if is_named else 0, "rb", closefd=is_named) as file:
            size = os.fstat(file.fileno()).st_size
            if size >= MAX_FILE:
                raise InputError(0, FILE_TOO_LARGE)
            return file.read() if size else _streamed(file)
    except OSError as error:
        raise InputError(0, f"cannot read the file: {error.strerror}") from error


def _streamed(file: "BinaryIO") -> bytes:
    """A pipe may never end."""
    chunks = []
    while chunk := file.read(CHUNK):
        chunks.append(chunk)
        if len(chunks) * CHUNK > MAX_FILE:
            raise InputError(0, FILE_TOO_LARGE)
    return b"".join(chunks)


def _unpacked(contents: bytes) -> bytes:
    for mark, packing in OTHER_PACKINGS.items():
        if contents.startswith(mark):
            raise InputError(0, f"the file is packed with {packing}: unpack it, or use gzip")
    if not contents.startswith(GZIP_MARK):
        return contents
    import gzip
    import io
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(contents)) as file:
            size = file.seek(MAX_DECOMPRESSED + 1)  # measures it, and keeps nothing
            if size > MAX_DECOMPRESSED:
                raise InputError(0, "the file is too large: the limit is 1 GiB once decompressed")
            file.seek(0)
            return b"".join(iter(lambda: file.read(CHUNK), b""))  # signals are heeded in between
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(0, f"the gzip file is damaged: {error}") from error


def _narrowed(text: bytes) -> bytes:
    """Only comments and strings may go beyond ASCII, so any encoding that extends it will do."""
    encoding = _wide_encoding(text)
    if encoding is None:
        return text
    try:
        return text.decode(encoding).encode()
    except UnicodeDecodeError as error:
        cause = f"the file starts as {encoding}, but is not at byte {error.start}: {error.reason}"
        raise InputError(0, cause) from error


def _wide_encoding(text: bytes) -> str | None:
    for mark, encoding in WIDE_MARKS.items():
        if text.startswith(mark):
            return encoding
    if len(text) >= 2 and text[:2].count(0) == 1:  # the first character is ASCII
        return "UTF-16BE" if text[0] == 0 else "UTF-16LE"
    return None


def _as_lines(text: bytes) -> bytes:
    """If carriage returns alone end the lines, they must end the comments too."""
    return text if b"\n" in text else text.replace(b"\r", b"\n")


def _is_json(text: bytes) -> bool:
    """FlatZinc can start with a brace too, but a number follows it."""
    head = b"".join(text[:4096].removeprefix(UTF_8_MARK).split())
    return head.startswith((b'{"', b"{}"))


def _advice_on_minizinc(path: str) -> str:
    from shlex import quote

    if path.lower().endswith(".dzn"):
        what, files = "data", f"model.mzn {quote(path)}"
    else:
        what, files = "source", quote(path)
    return f"this is MiniZinc {what}, not FlatZinc: run `minizinc --solver hcsp-py {files}`"
