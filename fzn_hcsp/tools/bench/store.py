"""The results file: JSON Lines, a header and then one result a line.

A line counts once its newline is written. What follows the last one was cut short by a crash.
"""

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, get_origin

from fzn_hcsp.tools.bench.records import STATUSES, VERDICTS, BenchError, BenchSettings, RunResult

FORMAT = "hcsp-bench"
VERSION = 1  # a reader ignores keys that it does not know, so adding one needs no new version
START = rf'[^\n]*"{FORMAT}"'.encode()  # a pattern that the header matches

_Record = TypeVar("_Record", RunResult, BenchSettings)


@dataclass
class Stored:
    settings: BenchSettings
    solvers: list[str]  # those of the first command in its order, then the later ones
    results: dict[tuple[str, str], RunResult]  # by instance and solver

    def add(self, result: RunResult) -> None:
        self.results[result.instance, result.solver] = result
        if result.solver not in self.solvers:
            self.solvers.append(result.solver)


class ResultsFile:
    def __init__(self, file: BinaryIO, stored: Stored) -> None:
        self._file = file
        self.stored = stored

    def append(self, result: RunResult) -> None:
        _write_line(self._file, asdict(result))
        self.stored.add(result)


def read(path: Path) -> Stored:
    return _parse(path, path.read_bytes())


@contextmanager
def open_journal(path: Path, settings: BenchSettings, solvers: list[str]) -> Iterator[ResultsFile]:
    """Starts the file, or goes on with one that has the same settings."""
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"{path}: another benchmark is writing to it") from None
        file.seek(0)
        text = file.read()
        if text and (stored := _parse(path, text)).results:
            _require_same(path, stored.settings, settings)
            file.truncate(text.rfind(b"\n") + 1)
        else:  # a header alone binds nobody
            file.truncate(0)
            stored = Stored(settings, list(solvers), {})
            header = {"settings": asdict(settings), "solvers": solvers}
            _write_line(file, {"format": FORMAT, "version": VERSION, **header})
        yield ResultsFile(file, stored)


def _write_line(file: BinaryIO, record: dict[str, Any]) -> None:
    file.write(json.dumps(record).encode() + b"\n")
    file.flush()
    os.fsync(file.fileno())


def _require_same(path: Path, stored: BenchSettings, wanted: BenchSettings) -> None:
    for name, value in asdict(stored).items():
        if value != getattr(wanted, name):
            raise BenchError(
                f"{path} was made with {name.replace('_', ' ')} {value!r}, "
                f"not {getattr(wanted, name)!r}; choose another file with --results"
            )


def _parse(path: Path, text: bytes) -> Stored:
    header, *lines = text.split(b"\n")[:-1] or [b""]
    stored = _parse_header(path, header)
    for number, line in enumerate(lines, 2):
        try:
            if line.strip():
                stored.add(_parse_result(line))
        except (RecursionError, TypeError, ValueError) as error:
            raise BenchError(f"{path}:{number}: not a result: {error}") from None
    return stored


def _parse_header(path: Path, line: bytes) -> Stored:
    try:
        header = json.loads(line)
        if header["format"] != FORMAT:
            raise ValueError
        if (version := header["version"]) != VERSION:
            raise BenchError(f"{path} has format version {version}; this hcsp reads {VERSION}")
        return Stored(
            _record(BenchSettings, header["settings"]), list(map(str, header["solvers"])), {}
        )
    except (KeyError, RecursionError, TypeError, ValueError):
        raise BenchError(f"{path}:1: not the header of a results file") from None


def _parse_result(line: bytes) -> RunResult:
    result = _record(RunResult, json.loads(line))
    if result.status not in STATUSES or result.check not in VERDICTS:
        raise ValueError(f"status {result.status!r} with check {result.check!r}")
    result.trace[:] = [(float(seconds), value) for seconds, value in result.trace]
    if not all(isinstance(value, int | float) for _, value in result.trace):
        raise ValueError("an objective in the trace is not a number")
    return result


def _record(kind: type[_Record], values: object) -> _Record:
    if not isinstance(values, dict):
        raise TypeError("expected an object")
    known = [field for field in fields(kind) if field.name in values]
    for field in known:
        if not _is_a(values[field.name], field.type):
            raise TypeError(f"{field.name} cannot be {values[field.name]!r}")
    return kind(**{field.name: values[field.name] for field in known})


def _is_a(value: object, annotation: Any) -> bool:
    if get_origin(annotation) in (list, dict):
        return type(value) is get_origin(annotation)
    return isinstance(value, annotation) or (type(value) is int and isinstance(0.0, annotation))
