"""One call of MiniZinc, and what it printed.

The `minizinc` package finds MiniZinc and decodes its messages. The process is the supervisor's and
not an `Instance`'s, which can neither limit it, nor take `-G` or a repeated flag, nor print data
files.
"""

import math
import re
import shlex
import subprocess
import warnings
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from fzn_hcsp.tools.bench.records import BenchError, BenchSettings
from fzn_hcsp.tools.bench.supervisor import Ending, run_supervised

with warnings.catch_warnings(action="ignore"):  # `_executable` says it if there is no MiniZinc
    import minizinc  # type: ignore[import-untyped]
    from minizinc.json import decode_json_stream  # type: ignore[import-untyped]

_OUTPUT_FLAGS = ("--json-stream", "--output-mode", "dzn", "--output-objective", "--output-time")
_OBJECTIVE = re.compile(r"^_objective = (-?\d+)([.e][-+.e\d]*)?;$", re.MULTILINE)
_MESSAGE = re.compile(r'\{(?!"type": "(warning|error", "what": "warning)")')  # but no warning
_MESSAGE_LENGTH = 400


@dataclass
class MiniZincOutput:
    ending: Ending
    limit: float  # seconds
    counts_flattening: bool
    status: str = "UNKNOWN"  # MiniZinc's word
    status_seconds: float | None = None
    solutions: int = 0
    first_seconds: float | None = None  # of the first solution
    last_solution: str = ""  # as a data file, with the objective
    last_in_time: str | None = None
    objectives: list[tuple[float, float]] = field(default_factory=list)  # seconds and value
    statistics: dict[str, Any] = field(default_factory=dict)
    error: str = ""

    def take(self, message: dict[str, Any]) -> None:
        if message["type"] == "status":
            self.status = message["status"]
            if "time" in message:
                self.status_seconds = self.counted(message["time"] / 1000)
        elif message["type"] == "statistics":
            self.statistics.update(message["statistics"])
        elif message["type"] == "solution":
            seconds = self.counted(message.get("time", 0) / 1000)
            self._take_solution(message["output"].get("dzn", ""), seconds)

    def _take_solution(self, solution: str, seconds: float) -> None:
        self.solutions += 1
        self.last_solution = solution
        if self.first_seconds is None:
            self.first_seconds = seconds
        if seconds <= self.limit:
            self.last_in_time = solution
        if found := _OBJECTIVE.search(solution):
            value = float(found[1] + found[2]) if found[2] else int(found[1])
            self.objectives.append((seconds, value))

    def counted(self, seconds: float) -> float:
        """A time since MiniZinc started, as the limit counts it."""
        flattening = 0 if self.counts_flattening else self.figures().get("flatTime", 0)
        return round(max(0, seconds - flattening), 3)

    def figures(self) -> dict[str, float]:
        """The statistics that are numbers."""
        return {
            name: value
            for name, value in self.statistics.items()
            if type(value) is int or (type(value) is float and math.isfinite(value))
        }


def words_of(solver: str) -> list[str]:
    """The solver's id and then its flags, split as a shell would."""
    try:
        words = shlex.split(solver)
    except ValueError as error:
        raise BenchError(f"solver {solver!r}: {error}") from None
    if not words:
        raise BenchError("a solver's name is empty")
    return words


@cache
def require(solver: str) -> None:
    name = words_of(solver)[0]
    asked = subprocess.run([_executable(), "--solver-json", name], capture_output=True)
    if asked.returncode:
        advice = "run `hcsp register`" if name == "hcsp-py" else "see `minizinc --solvers`"
        raise BenchError(f"MiniZinc has no solver {name!r}; {advice}")


def call(arguments: list[str], settings: BenchSettings, folder: Path) -> MiniZincOutput:
    """`arguments` begin with a solver. The output is read afterwards, to take no time from it."""
    output, errors = folder / "output", folder / "errors"
    for file in (output, errors):
        file.write_bytes(b"")
    command = [_executable(), "--solver", *arguments, *_OUTPUT_FLAGS]
    patience = settings.time_limit + settings.grace
    ending = run_supervised(command, patience, settings.memory_limit, output, errors)
    transcript = MiniZincOutput(ending, settings.time_limit, settings.count_flattening)
    _read(output, transcript)
    code = ending.code
    if not transcript.error and (code or transcript.status == "ERROR"):
        transcript.error = _tail(errors) or f"MiniZinc ended with status {code}"
    return transcript


def _executable() -> str:
    if minizinc.default_driver is None:
        raise BenchError("MiniZinc 2.6 or later is not on PATH")
    return str(minizinc.default_driver.executable)


def _read(output: Path, transcript: MiniZincOutput) -> None:
    with output.open(errors="replace", encoding="utf-8") as lines:
        for line in filter(_MESSAGE.match, lines):
            try:
                for message in decode_json_stream(line.encode(), strict=False):
                    transcript.take(message)
            except minizinc.MiniZincError as error:
                # A solver's own statistics can be bad JSON, which says nothing of its answer.
                if not line.startswith('{"type": "statistics"'):
                    transcript.error = transcript.error or _described(error)
            except (KeyError, TypeError):  # a message of a shape that the package does not know
                transcript.error = transcript.error or line.strip()[:_MESSAGE_LENGTH]


def _described(error: Any) -> str:
    at = error.location
    place = f"{Path(at.file).name}:{at.lines[0]}: " if at and at.file else ""
    return (place + " ".join(str(error).split()))[:_MESSAGE_LENGTH]


def _tail(errors: Path) -> str:
    with errors.open("rb") as file:
        file.seek(max(0, errors.stat().st_size - _MESSAGE_LENGTH))
        return " ".join(file.read().decode(errors="replace").split())
