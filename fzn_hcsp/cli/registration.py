"""The solver configuration by which MiniZinc finds this installation."""

import json
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

import fzn_hcsp
from fzn_hcsp.cli.options import EXTRA_OPTIONS, STANDARD_OPTIONS, Request
from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import OutputError

SOLVER_ID = "org.hcsp.hcsp-py"
EXECUTABLE = "fzn-hcsp"
FILE_NAME = "hcsp-py.msc"
EXPLAINER_FILE_NAME = "hcsp-explain.msc"
CONFIGURATION_START = rb'\s*\{.*"(id|executable)"'
# MiniZinc gives a solver that reads models only the flags that its configuration lists, its own
# `-D` and `-I` too. It keeps its time limits to itself.
EXPLAINER_FLAGS = [
    ["--seconds", "Give the best explanation reached in this time", "float", "7"],
    ["--conflicts", "List up to this many conflicts, which may overlap", "int", "3"],
    ["--trust", "Offer no repair that touches this name, LINE, FILE:LINE or FILE", "string", ""],
    ["--full", "Print every instance and every step", "bool", "false"],
    ["--mus", "Give just the conflicts", "bool", "false"],
    ["--html", "Also write a page to step through to this file", "string", ""],
    *([flag, "A data file", "string", ""] for flag in ("-d", "--data")),
    *([flag, "Assignments", "string", ""] for flag in ("-D", "--cmdline-data")),
    *([flag, "A folder of included files", "string", ""] for flag in ("-I", "--search-dir")),
]


def configuration(executable: str, library: str) -> dict[str, object]:
    """The contents of a `.msc` file. MiniZinc 2.6 rejects one with a key that it does not know."""
    return {
        "id": SOLVER_ID,
        "name": "hcsp-py",
        "description": "A learning constraint solver",
        "version": fzn_hcsp.__version__,
        "executable": executable,
        "mznlib": library,
        "tags": ["cp", "lcg", "int", "float", "set", "restart"],
        "stdFlags": [option.flag for option in STANDARD_OPTIONS],
        "extraFlags": [
            [option.flag, option.summary, option.minizinc_type, _default(option.name)]
            for option in EXTRA_OPTIONS
        ],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def explainer_configuration(command: str) -> dict[str, object]:
    """`hcsp explain` as a solver that is given the model's own files."""
    return {
        "id": "org.hcsp.hcsp-explain",
        "name": "hcsp-explain",
        "description": "Says why a model has no solution, and what to change",
        "version": fzn_hcsp.__version__,
        "executable": [command, "explain"],
        "stdFlags": ["-t", "--json-stream"],
        "extraFlags": EXPLAINER_FLAGS,
        "supportsMzn": True,
        "supportsFzn": False,
        "needsSolns2Out": False,
        "needsMznExecutable": True,
    }


def _default(name: str) -> str:
    return str(getattr(Request, name)).lower()


def default_folder() -> Path:
    return Path.home() / ".minizinc" / "solvers"


def register(folder: Path) -> list[Path]:
    """Write the configurations, with absolute paths so that they need no active environment."""
    files = {
        folder / FILE_NAME: configuration(str(_command(EXECUTABLE)), str(library())),
        folder / EXPLAINER_FILE_NAME: explainer_configuration(str(_command("hcsp"))),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for path in files:
        try:
            refuse_overwriting(path, CONFIGURATION_START)
        except OutputError as error:
            raise OutputError(f"{path}: {error}") from None
    for path, contents in files.items():  # MiniZinc 2.6 does not decode \u escapes
        path.write_text(json.dumps(contents, indent=2, ensure_ascii=False) + "\n", "utf-8")
    return list(files)


def unregister(folder: Path) -> list[Path]:
    """Remove the configurations, and give those that there were."""
    removed = []
    for path in folder / FILE_NAME, folder / EXPLAINER_FILE_NAME:
        with suppress(FileNotFoundError):
            path.unlink()
            removed.append(path)
    return removed


def _command(name: str) -> Path:
    beside_this_command = Path(sys.argv[0]).resolve().parent
    return _first_found(name, beside_this_command, Path(sysconfig.get_path("scripts")))


def library() -> Path:
    """A wheel has it inside the package, and a checkout beside it."""
    package = Path(fzn_hcsp.__file__).resolve().parent
    return _first_found("mznlib", package, package.parent)


def _first_found(name: str, *folders: Path) -> Path:
    for folder in folders:
        if (folder / name).exists():
            return folder / name
    raise FileNotFoundError(f"no {name} in {' or '.join(map(str, folders))}; reinstall hcsp-py")
