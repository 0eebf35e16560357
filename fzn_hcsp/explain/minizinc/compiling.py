"""Runs the MiniZinc compiler."""

import json
import re
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from fzn_hcsp.explain.minizinc.rewriting import Item, Rewriting, read_items

REWRITTEN = "hcsp-rewritten.mzn"
TRACED_LINE = re.compile(re.escape(REWRITTEN) + r":(\d+)")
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

        types = json.loads(minizinc("--model-types-only", *originals))["var_types"]["vars"]
        items = list(read_items(models, set()))
        while True:
            rewriting = Rewriting(items, types)
            path.write_text(rewriting.text, "utf-8")
            with suppress(CompilerError):
                return rewriting, minizinc(*FLATTEN, "-g", "--keep-paths", str(path), *data)
            try:  # -g also withholds the bounds of defined variables, which a model may ask for
                return rewriting, minizinc(*FLATTEN, "-O0", "--keep-paths", str(path), *data)
            except CompilerError as error:
                culprit = _culprit(rewriting, str(error))
                if culprit is None:
                    minizinc(*FLATTEN, *originals)  # fails in the user's own terms, if it is theirs
                    raise
                culprit.is_switched = False


def _culprit(rewriting: Rewriting, message: str) -> Item | None:
    """The switched constraint that the error arose in. Warnings come before the error."""
    lines = TRACED_LINE.findall(message[max(message.rfind("Error:"), 0) :])
    items = (rewriting.item_at(int(line)) for line in lines or TRACED_LINE.findall(message))
    return next((i for i in items if i and i.keyword == "constraint" and i.is_switched), None)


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
