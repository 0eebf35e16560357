"""Runs the MiniZinc compiler."""

import json
import re
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fzn_hcsp.explain.minizinc.rewriter import Rewriting, SourceItem, read_items
from fzn_hcsp.explain.mus import shrink

REWRITTEN = "hcsp-rewritten.mzn"
FLATTEN = ("--compile", "--output-fzn-to-stdout", "--no-output-ozn")
INCONSISTENCY = re.compile(rf"inconsistency detected.*?{re.escape(REWRITTEN)}:(\d+)", re.DOTALL)
POLL_INTERVAL = 0.05  # seconds


class CompilerError(Exception):
    """MiniZinc is missing, or rejects the model."""


class Compiled(NamedTuple):
    rewriting: Rewriting
    flatzinc: str
    false_item: SourceItem | None  # one with no switch, at which the compiler met a contradiction


def compile_model(
    files: list[str],
    assignments: list[str],
    solver: dict[str, object],
    poll: Callable[[], None],
    flags: tuple[str, ...] = (),
) -> Compiled:
    """`solver` is the contents of a `.msc` file."""
    models = [file for file in files if file.endswith(".mzn")]
    if not models:
        raise CompilerError("none of the files is a model: its name must end in .mzn")
    data = [word for file in files if file not in models for word in ("--data", file)]
    data += [word for assignment in assignments for word in ("-D", assignment)]
    originals = [word for file in models for word in ("--model", file)] + data
    with TemporaryDirectory() as folder:
        configuration, path = Path(folder, "solver.msc"), Path(folder, REWRITTEN)
        configuration.write_text(json.dumps(solver, ensure_ascii=False), "utf-8")

        def minizinc(*words: str) -> tuple[str, str]:
            return _run(["--solver", str(configuration), *words], poll)

        def flatten(unswitched: list[SourceItem]) -> Compiled:
            rewriting = Rewriting(items, types, unswitched)
            path.write_text(rewriting.text, "utf-8")
            words = (*FLATTEN, *flags, "--keep-paths", str(path), *data)
            try:
                flatzinc, warnings = minizinc("-g", *words)
            except CompilerError:  # -g also withholds bounds of definitions, which it may need
                flatzinc, warnings = minizinc("-O0", *words)
            found = INCONSISTENCY.search(warnings)
            return Compiled(rewriting, flatzinc, found and rewriting.item_at(int(found[1])))

        def compiles(unswitched: list[SourceItem]) -> list[SourceItem] | None:
            with suppress(CompilerError):
                flatten(unswitched)
                return unswitched
            return None

        types = json.loads(minizinc("--model-types-only", *originals)[0])["var_types"]["vars"]
        items = list(read_items(models, set()))
        with suppress(CompilerError):
            return flatten([])
        minizinc(*FLATTEN, *originals)  # if the fault is the user's, this words it in their terms
        # Some globals cannot be put under a condition, and the error does not say who called them.
        return flatten(shrink([item for item in items if item.keyword == "constraint"], compiles))


def _run(words: list[str], poll: Callable[[], None]) -> tuple[str, str]:
    """The output and the warnings."""
    program = shutil.which("minizinc")
    if program is None:
        raise CompilerError("minizinc is not on the PATH; install MiniZinc 2.6 or later")
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [program, *words], stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
    ) as process:
        try:
            while True:
                poll()
                with suppress(subprocess.TimeoutExpired):
                    output, messages = process.communicate(timeout=POLL_INTERVAL)
                    break
        finally:
            process.kill()
    if process.returncode:
        raise CompilerError(messages.strip() or f"minizinc ended with status {process.returncode}")
    return output, messages
