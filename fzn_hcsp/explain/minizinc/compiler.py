"""Runs the MiniZinc compiler."""

import json
import re
import shutil
import subprocess
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.source import DeclaredType

REWRITTEN = "hcsp-rewritten.mzn"
FLATTEN = ("--compile", "--output-fzn-to-stdout", "--no-output-ozn")
FULL_REIFICATION = "--no-half-reifications"
LINE = re.compile(rf"{re.escape(REWRITTEN)}:(\d+)")
POLL_INTERVAL = 0.05  # seconds


class CompilerError(Exception):
    """MiniZinc is missing, or rejects the model."""


class Inputs(NamedTuple):
    files: list[str]
    assignments: list[str]
    folders: list[str]  # to search for includes
    program: str = "minizinc"

    @property
    def models(self) -> list[str]:
        return [file for file in self.files if file.endswith(".mzn")]


class Compiled(NamedTuple):
    flatzinc: str
    messages: str


class Compiler:
    """`solver` is the contents of a `.msc` file, and `folder` is for scratch files."""

    def __init__(
        self, inputs: Inputs, solver: dict[str, object], folder: Path, poll: Callable[[], None]
    ) -> None:
        if not inputs.models:
            raise CompilerError("none of the files is a model: its name must end in .mzn")
        if (program := shutil.which(inputs.program)) is None:
            raise CompilerError("minizinc is not on the PATH; install MiniZinc 2.6 or later")
        self.inputs, self.poll, self._program = inputs, poll, program
        self._path, configuration = folder / REWRITTEN, folder / "solver.msc"
        configuration.write_text(json.dumps(solver, ensure_ascii=False), "utf-8")
        data = [file for file in inputs.files if file not in inputs.models]
        self._common = ["--solver", str(configuration), *_flagged("--data", data)]
        self._common += _flagged("-D", inputs.assignments) + _flagged("-I", inputs.folders)
        self._originals = _flagged("--model", inputs.models)

    @cached_property
    def mistakes_polarity(self) -> bool:
        """Before 2.8.4, MiniZinc can half-reify with the wrong implication."""
        found = re.search(r"(\d+)\.(\d+)\.(\d+)", self._run("--version")[0])
        return found is None or tuple(map(int, found.groups())) < (2, 8, 4)

    def types(self) -> Mapping[str, DeclaredType]:
        described = json.loads(self._run(*self._common, "--model-types-only", *self._originals)[0])
        found: Mapping[str, DeclaredType] = described["var_types"]["vars"]
        return found

    def check(self) -> None:
        """If the model itself does not compile, the error is in the user's terms."""
        self._run(*self._common, *FLATTEN, *self._originals)

    def flatten(self, text: str, *flags: str) -> Compiled:
        """`text` stands for all the model files."""
        self._path.write_text(text, "utf-8")
        return self._run(*self._common, *FLATTEN, *flags, str(self._path))

    def _run(self, *words: str) -> Compiled:
        self.poll()
        pipe = subprocess.PIPE
        with subprocess.Popen(
            [self._program, *words], stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
        ) as process:
            try:
                while True:
                    with suppress(subprocess.TimeoutExpired):
                        output, messages = process.communicate(timeout=POLL_INTERVAL)
                        break
                    self.poll()
            finally:
                process.kill()
        if status := process.returncode:
            self.poll()  # Ctrl-C reaches the compiler too, and makes it fail
            raise CompilerError(messages.strip() or f"minizinc ended with status {status}")
        return Compiled(output, messages)


def lines_in(message: str) -> list[int]:
    """Those of the rewritten model that a message of the compiler's names."""
    return list(map(int, LINE.findall(message)))


def _flagged(flag: str, values: list[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]
