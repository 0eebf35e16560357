"""Runs the MiniZinc compiler."""

import json
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_hcsp.explain.minizinc.rewriting import Item, Rewriting, read_items
from fzn_hcsp.explain.shrinking import shrink

REWRITTEN = "hcsp-rewritten.mzn"
FLATTEN = ("--compile", "--output-fzn-to-stdout", "--no-output-ozn")
POLL_INTERVAL = 0.05  # seconds


class CompilerError(Exception):
    """MiniZinc is missing, or rejects the model."""


def compile_model(
    files: list[str], assignments: list[str], solver: dict[str, object], poll: Callable[[], None]
) -> tuple[Rewriting, str]:
    """The rewritten model and its FlatZinc. `solver` is the contents of a `.msc` file."""
    models = [file for file in files if file.endswith(".mzn")]
    data = [word for file in files if file not in models for word in ("--data", file)]
    data += [word for assignment in assignments for word in ("-D", assignment)]
    originals = [word for file in models for word in ("--model", file)] + data
    with TemporaryDirectory() as folder:
        configuration, path = Path(folder, "solver.msc"), Path(folder, REWRITTEN)
        configuration.write_text(json.dumps(solver, ensure_ascii=False), "utf-8")

        def minizinc(*words: str) -> str:
            return _run(["--solver", str(configuration), *words], poll)

        def flatten(unswitched: list[Item]) -> tuple[Rewriting, str]:
            rewriting = Rewriting(items, types, unswitched)
            path.write_text(rewriting.text, "utf-8")
            words = (*FLATTEN, "--keep-paths", str(path), *data)
            with suppress(CompilerError):
                return rewriting, minizinc("-g", *words)
            # -g also withholds the bounds of defined variables, which a model may ask for.
            return rewriting, minizinc("-O0", *words)

        def compiles(unswitched: list[Item]) -> list[Item] | None:
            with suppress(CompilerError):
                flatten(unswitched)
                return unswitched
            return None

        types = json.loads(minizinc("--model-types-only", *originals))["var_types"]["vars"]
        items = list(read_items(models, set()))
        with suppress(CompilerError):
            return flatten([])
        minizinc(*FLATTEN, *originals)  # if the fault is the user's, this words it in their terms
        # Some globals cannot be put under a condition, and the error does not say who called them.
        return flatten(shrink([item for item in items if item.keyword == "constraint"], compiles))


def _run(words: list[str], poll: Callable[[], None]) -> str:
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
    return output
