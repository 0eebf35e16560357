"""Our one entry in MiniZinc's `Preferences.json`. A solver configuration cannot carry a flag.

Before version 2.8.4, MiniZinc half-reifies clauses with the wrong polarity inside a negated
inequality. That changes the model before any solver sees it, so we turn it off.
"""

import json
import shutil
from pathlib import Path

from fzn_hcsp.cli.registration import SOLVER_ID

FLAG = "--no-half-reifications"
_KEY = "solverDefaults"
_ENTRY = [SOLVER_ID, FLAG, ""]


def user_preferences() -> Path:
    return Path.home() / ".minizinc" / "Preferences.json"


def set_flag(path: Path, is_wanted: bool) -> bool:
    """Returns whether the file changed. Raises ValueError, and leaves it, if it makes no sense."""
    preferences = json.loads(path.read_text("utf-8-sig")) if path.exists() else {}
    if not isinstance(preferences, dict) or not isinstance(preferences.get(_KEY, []), list):
        raise ValueError(f"expected an object whose {_KEY} is a list")
    defaults = preferences.get(_KEY, [])
    if (_ENTRY in defaults) == is_wanted:
        return False
    preferences[_KEY] = [entry for entry in defaults if entry != _ENTRY] + [_ENTRY] * is_wanted
    if not preferences[_KEY]:
        del preferences[_KEY]
    _replace(path.resolve(), json.dumps(preferences, indent=2, ensure_ascii=False) + "\n")
    return True


def _replace(path: Path, text: str) -> None:
    """In one step, so that a full disk loses nothing."""
    draft = path.with_name(f"{path.name}.hcsp-py")
    try:
        draft.write_text(text, "utf-8")
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
