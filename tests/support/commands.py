"""Runs the installed commands as a user would."""

import subprocess
import sysconfig
from pathlib import Path

from support.transcript import parse_output

ROOT = Path(__file__).resolve().parents[2]
FZN_HCSP = Path(sysconfig.get_path("scripts")) / "fzn-hcsp"
HCSP = FZN_HCSP.with_name("hcsp")
PATIENCE = 60  # seconds; only a hang should take this long


def run(*command, **options):
    words = list(map(str, command))
    return subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, **options)


def write_model(folder, text):
    path = folder / "model.fzn"
    path.write_text(text)
    return path


def transcript_of(folder, text, *flags):
    """What a run of `fzn-hcsp` printed. It must succeed, and leave standard error empty."""
    result = run(FZN_HCSP, *flags, write_model(folder, text))
    assert (result.returncode, result.stderr) == (0, "")
    return parse_output(result.stdout)
