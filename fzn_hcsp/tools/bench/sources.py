"""Finds instances: in manifests, in folders of models and data, and by running generators."""

import json
import math
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from fzn_hcsp.tools.bench.bundles import code_of, included_by
from fzn_hcsp.tools.bench.records import GOALS, KNOWN_ANSWERS, BenchError, Instance

_GENERATOR = "generate.py"


class Generation:
    """Data files are named first, and made only for the instances that are then chosen."""

    def __init__(self, seeds: int, size: int | None, folder: Path) -> None:
        self._seeds = seeds
        self._size = [] if size is None else ["--size", str(size)]
        self._folder = folder
        self._commands: dict[Path, list[str]] = {}

    def plan(self, script: Path) -> Iterator[Path]:
        for seed in range(1, self._seeds + 1):
            data = self._folder / f"{script.parent.name}-{seed}.dzn"
            self._commands[data] = [str(script), "--seed", str(seed), *self._size]
            yield data

    def make(self, instances: list[Instance]) -> None:
        for data in (instance.files[-1] for instance in instances):
            if command := self._commands.get(data):
                made = subprocess.run([sys.executable, *command], capture_output=True)
                if made.returncode:
                    last_line = made.stderr.decode(errors="replace").strip().rpartition("\n")[2]
                    raise BenchError(f"{command[0]} failed: {last_line}")
                data.write_bytes(made.stdout)


def find_instances(sources: list[Path], generation: Generation | None = None) -> list[Instance]:
    instances: list[Instance] = []
    for source, data in _with_data(sources):
        found = list(_instances_of(source, data, generation))
        if not found:
            raise BenchError(f"{source}: no instances")
        instances += found
    for name, count in Counter(instance.name for instance in instances).items():
        if count > 1:
            raise BenchError(f"{count} instances are named {name!r}")
    return instances


def _with_data(sources: list[Path]) -> list[tuple[Path, list[Path]]]:
    """Data files go to the models that stand just before them."""
    paired: list[tuple[Path, list[Path]]] = []
    data: list[Path] | None = None  # shared by those models
    for source in sources:
        if not source.exists():
            raise BenchError(f"{source}: no such file or folder")
        if source.suffix == ".mzn" and not source.is_dir():
            data = [] if data is None or data else data
            paired.append((source, data))
        elif data is not None and _is_data(source):
            data.append(source)
        elif source.suffix == ".dzn" and not source.is_dir():
            raise BenchError(f"{source}: a data file must come after its model")
        else:
            data = None
            paired.append((source, []))
    return paired


def _is_data(source: Path) -> bool:
    """JSON data is an object, and a manifest is a list."""
    if not source.is_file():
        return False
    if source.suffix == ".json":
        return source.read_text("utf-8-sig", "replace").lstrip().startswith("{")
    return source.suffix == ".dzn"


def _instances_of(
    source: Path, data: list[Path], generation: Generation | None
) -> Iterator[Instance]:
    if source.is_dir():
        root = source.resolve()
        for folder in sorted({model.parent for model in root.rglob("*.mzn")}):
            family = root.name if folder == root else folder.relative_to(root).as_posix()
            yield from _in_folder(folder, family, generation)
    elif source.suffix == ".mzn":
        yield from _of_model(source, source.resolve().parent.name, data)
    else:
        yield from _in_manifest(source)


def _in_folder(folder: Path, family: str, generation: Generation | None) -> Iterator[Instance]:
    data = list(_data_under(folder))
    for model in _models_in(folder):
        if not data and model.stem == folder.name and (folder / _GENERATOR).is_file():
            yield from _generated(model, generation)
        else:
            yield from _of_model(model, family, data)


def _of_model(model: Path, family: str, data: list[Path]) -> Iterator[Instance]:
    name = f"{family}/{model.stem}"
    for file in data:
        yield Instance(f"{name}/{os.path.relpath(file, model.parent)}", family, (model, file))
    if not data:
        yield Instance(name, family, (model,))


def _models_in(folder: Path) -> list[Path]:
    """Neither solution checkers, nor files that another one includes."""
    files = sorted(file for file in folder.glob("*.mzn") if not file.name.endswith(".mzc.mzn"))
    parts = {part for file in files for part in included_by(file)}
    return [file for file in files if file not in parts and re.search(r"\bsolve\b", _whole(file))]


def _whole(model: Path) -> str:
    return "\n".join(code_of(file) for file in (model, *included_by(model)))


def _data_under(folder: Path) -> Iterator[Path]:
    """Subfolders count, unless they have models of their own."""
    for path in sorted(folder.iterdir()):
        if not path.is_dir():
            if path.suffix in (".dzn", ".json") and path.name != "metadata.json":
                yield path
        elif not path.is_symlink() and not any(path.glob("*.mzn")):
            yield from _data_under(path)


def _generated(model: Path, generation: Generation | None) -> Iterator[Instance]:
    family, script = model.stem, model.with_name(_GENERATOR)
    if generation is None:
        raise BenchError(f"{model.parent} has no data; --generate N would run its {_GENERATOR}")
    annotations = re.findall(r"\bann\s*:\s*(\w+)\s*;", code_of(model))
    defaults = tuple((name, "empty_annotation") for name in annotations)
    for data in generation.plan(script):
        yield Instance(data.stem, family, (model, data), defaults=defaults)


def _in_manifest(manifest: Path) -> Iterator[Instance]:
    try:
        entries = json.loads(manifest.read_bytes())
    except (RecursionError, ValueError) as error:
        raise BenchError(f"{manifest}: not a JSON manifest: {error}") from None
    if not isinstance(entries, list):
        raise BenchError(f"{manifest}: a manifest is a list of instances")
    for number, entry in enumerate(entries, 1):
        try:
            yield _listed(entry, manifest.parent)
        except ValueError as error:
            raise BenchError(f"{manifest}: entry {number}: {error}") from None


def _listed(entry: object, folder: Path) -> Instance:
    if not isinstance(entry, dict):
        raise ValueError("expected an object")
    name, files, goal = entry.get("name"), entry.get("files"), entry.get("goal", "")
    known, value = entry.get("answer", "open"), entry.get("value")
    if not (isinstance(name, str) and name):
        raise ValueError('"name" must be a string')
    if not (isinstance(files, list) and files and all(isinstance(file, str) for file in files)):
        raise ValueError('"files" must be a list of paths')
    if goal not in (*GOALS, ""):
        raise ValueError(f'"goal" must be one of {", ".join(GOALS)}')
    if known not in KNOWN_ANSWERS:
        raise ValueError(f'"answer" must be one of {", ".join(KNOWN_ANSWERS)}')
    if value is not None and not (type(value) in (int, float) and abs(value) < math.inf):
        raise ValueError('"value" must be a number')
    paths = tuple(folder / file for file in files)
    for path in paths:
        if not path.is_file():
            raise ValueError(f"no file {path}")
    return Instance(name, paths[0].resolve().parent.name, paths, goal, known, value)
