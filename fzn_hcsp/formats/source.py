"""From a path to a model. A file's form is told from its contents, whatever its name."""

import os

from fzn_hcsp.allocation.guard import guarded
from fzn_hcsp.formats import limits
from fzn_hcsp.formats.decoding import CHUNK, UTF_8_MARK, text_of
from fzn_hcsp.formats.flatzinc.messages import FILE_TOO_LARGE
from fzn_hcsp.formats.flatzinc.reader import read_any_flatzinc
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.model.flat_model import FlatModel

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import BinaryIO

    from fzn_hcsp.model.floats import FloatModel

STANDARD_INPUT = "-"


def read_model(
    path: str,
    warn: "Callable[[str], None]",
    names: dict[str, int] | None = None,
    refuser: str = "this command",
) -> FlatModel:
    """As `read_any_flatzinc`. The path `-` is standard input."""
    return model_in(contents_of(path), path, warn, names, refuser)


def read_any_model(path: str, warn: "Callable[[str], None]") -> "FlatModel | FloatModel":
    """As `read_model`, for a caller that can take floats."""
    return _any_model_in(contents_of(path), path, warn, None, None)


def model_in(
    contents: bytes,
    path: str,
    warn: "Callable[[str], None]",
    names: dict[str, int] | None = None,
    refuser: str = "this command",
) -> FlatModel:
    """The model of a file that has been read already. Its `path` only shapes advice."""
    model = _any_model_in(contents, path, warn, names, refuser)
    assert isinstance(model, FlatModel)
    return model


def _any_model_in(
    contents: bytes,
    path: str,
    warn: "Callable[[str], None]",
    names: dict[str, int] | None,
    refuser: str | None,
) -> "FlatModel | FloatModel":
    text = text_of(contents)
    if _is_json(text):
        from fzn_hcsp.formats.flatzinc.json_form import read_json

        return read_json(text.decode("utf-8-sig", "replace"), warn, names, refuser)
    try:
        return guarded(read_any_flatzinc, text, warn, names, refuser, anchor=warn)
    except InputError as error:
        if path.lower().endswith((".mzn", ".dzn")):
            raise InputError(0, _advice_on_minizinc(path)) from error
        raise


def contents_of(path: str) -> bytes:
    is_named = path != STANDARD_INPUT
    try:
        with open(path if is_named else 0, "rb", closefd=is_named) as file:
            size = os.fstat(file.fileno()).st_size
            if size >= limits.MAX_FILE:
                raise InputError(0, FILE_TOO_LARGE)
            return file.read() if size else _streamed(file)
    except OSError as error:
        raise InputError(0, f"cannot read the file: {error.strerror}") from error


def _streamed(file: "BinaryIO") -> bytes:
    """A pipe may never end."""
    chunks = []
    while chunk := file.read(CHUNK):
        chunks.append(chunk)
        if len(chunks) * CHUNK > limits.MAX_FILE:
            raise InputError(0, FILE_TOO_LARGE)
    return b"".join(chunks)


def _is_json(text: bytes) -> bool:
    """FlatZinc can start with a brace too, but a number follows it."""
    head = text[:CHUNK].removeprefix(UTF_8_MARK).lstrip()
    return head.startswith(b"{") and head[1:].lstrip().startswith((b'"', b"}"))


def _advice_on_minizinc(path: str) -> str:
    from shlex import quote

    if path.lower().endswith(".dzn"):
        what, files = "data", f"model.mzn {quote(path)}"
    else:
        what, files = "source", quote(path)
    return f"this is MiniZinc {what}, not FlatZinc: run `minizinc --solver hcsp-py {files}`"
