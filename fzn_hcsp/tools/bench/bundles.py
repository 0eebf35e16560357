"""An instance's files as bytes, so that a worker needs no shared disk."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

_STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|%[^\n]*|/\*.*?\*/', re.DOTALL)


@dataclass(frozen=True)
class Bundle:
    """Paths are relative, and lie to each other as the originals do."""

    contents: dict[str, bytes]
    arguments: tuple[str, ...]  # the files that MiniZinc is given; the rest are included

    @classmethod
    def of(cls, files: tuple[Path, ...]) -> "Bundle":
        given = [Path(os.path.abspath(file)) for file in files]
        every = [*given, *(part for file in given for part in included_by(file))]
        root = os.path.commonpath([file.parent for file in every])
        contents = {os.path.relpath(file, root): file.read_bytes() for file in every}
        return cls(contents, tuple(os.path.relpath(file, root) for file in given))

    def digest(self) -> str:
        """Of the contents alone, so that a collection may move."""
        parts = b"".join(hashlib.sha256(text).digest() for text in self.contents.values())
        return hashlib.sha256(parts).hexdigest()[:16]

    def unpack(self, folder: Path) -> list[str]:
        """Returns MiniZinc's arguments."""
        for name, text in self.contents.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(text)
        return [str(folder / name) for name in self.arguments]


def code_of(model: Path) -> str:
    """The text, less its comments."""
    text = model.read_text("utf-8", errors="replace")
    return _STRING_OR_COMMENT.sub(lambda found: found[1] or " ", text)


def included_by(model: Path) -> list[Path]:
    """The files that it includes by relative paths, however indirectly. Libraries are left out."""
    found = [model]
    for file in found:
        for part in _includes(file):
            if part not in found:
                found.append(part)
    return found[1:]


def _includes(file: Path) -> Iterator[Path]:
    if file.suffix == ".mzn":
        for name in re.findall(r'\binclude\s*"([^"/][^"]*)"', code_of(file)):
            part = Path(os.path.abspath(file.parent / name))
            if part.is_file():
                yield part
