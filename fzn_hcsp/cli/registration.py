"""The solver configuration by which MiniZinc finds this installation."""

import json
import sys
import sysconfig
from pathlib import Path

import fzn_hcsp
from fzn_hcsp.cli.options import EXTRA_OPTIONS, STANDARD_OPTIONS, Request
from fzn_hcsp.formats.overwriting import refuse_overwriting

SOLVER_ID = "org.hcsp.hcsp-py"
EXECUTABLE = "fzn-hcsp"
FILE_NAME = "hcsp-py.msc"
CONFIGURATION_START = rb'\s*\{.*"(id|executable)"'


def configuration(executable: str, library: str) -> dict[str, object]:
    """The contents of a `.msc` file. MiniZinc 2.6 rejects one with a key that it does not know."""
    return {
        "id": SOLVER_ID,
        "name": "hcsp-py",
        "description": "A learning constraint solver",
        "version": fzn_hcsp.__version__,
        "executable": executable,
        "mznlib": library,
        "tags": ["cp", "lcg", "int", "set", "restart"],
        "stdFlags": [option.flag for option in STANDARD_OPTIONS],
        "extraFlags": [
            [option.flag, option.summary, option.minizinc_type, _default(option.name)]
            for option in EXTRA_OPTIONS
        ],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def _default(name: str) -> str:
    return str(getattr(Request, name)).lower()


def default_folder() -> Path:
    return Path.home() / ".minizinc" / "solvers"


def register(folder: Path) -> Path:
    """Write the configuration, with absolute paths so that it needs no active environment."""
    contents = configuration(str(_executable()), str(library()))
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE_NAME
    refuse_overwriting(path, CONFIGURATION_START)
    # MiniZinc 2.6 does not decode \u escapes.
    path.write_text(json.dumps(contents, indent=2, ensure_ascii=False) + "\n", "utf-8")
    return path


def unregister(folder: Path) -> bool:
    """Remove the configuration, and tell whether there was one."""
    try:
        (folder / FILE_NAME).unlink()
    except FileNotFoundError:
        return False
    return True


def _executable() -> Path:
    beside_this_command = Path(sys.argv[0]).resolve().parent
    return _first_found(EXECUTABLE, beside_this_command, Path(sysconfig.get_path("scripts")))


def library() -> Path:
    """A wheel has it inside the package, and a checkout beside it."""
    package = Path(fzn_hcsp.__file__).resolve().parent
    return _first_found("mznlib", package, package.parent)


def _first_found(name: str, *folders: Path) -> Path:
    for folder in folders:
        if (folder / name).exists():
            return folder / name
    raise FileNotFoundError(f"no {name} in {' or '.join(map(str, folders))}; reinstall hcsp-py")
