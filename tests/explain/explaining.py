"""Runs `hcsp explain` on the text of a model."""

import json
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO

import pytest

from fzn_hcsp.cli import tools

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


def outcome(folder, text, *flags):
    """The exit status, the output and the errors. In this process, which spares the imports."""
    (folder / "m.mzn").write_text(text)
    with (
        chdir(folder),
        redirect_stdout(StringIO()) as output,
        redirect_stderr(StringIO()) as errors,
    ):
        try:
            status = tools.main(["explain", "m.mzn", *flags])
        except SystemExit as usage_error:
            status = usage_error.code
    return status, output.getvalue(), errors.getvalue()


def explain(folder, text, *flags):
    """With time enough that no stage is cut short."""
    status, output, errors = outcome(folder, text, "--time-limit", "250", *flags)
    assert (status, errors) == (0, "")
    assert "X_INTRODUCED" not in output and "hcsp_" not in output
    return json.loads(output) if "--json" in flags else output


def cited(report):
    return {c["text"] for step in report["steps"] for c in step["constraints"]}
