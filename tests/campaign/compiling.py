"""Runs MiniZinc, as cheaply as it can be run: most of its time goes into reading its library."""

import json
import re
import subprocess
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from support.commands import ROOT, run

INCLUDE = re.compile(r'^include "(.+?)";', re.MULTILINE)
DECLARATION = re.compile(r"^(?:predicate|function[^:(]*:)\s*(\w+)\s*\(", re.MULTILINE)
CALL = re.compile(r"(\w+)\(")
UNLISTED = ("path.mzn",)  # globals.mzn reaches these only through other files
FORGOTTEN = {"arg_min.mzn": ["arg_max.mzn"]}  # files of MiniZinc's that lack an include
SOUND_HALF_REIFICATION = (2, 8, 4)  # see docs/reference/minizinc-versions.md


class Refused(Exception):
    """MiniZinc did not compile the model."""


class MiniZinc:
    def __init__(self, executable="minizinc", *flags):
        self.executable = executable
        version = re.search(r"version ([\d.]+)", run(executable, "--version").stdout)[1]
        self.version = tuple(map(int, version.split(".")))
        self.flags = [*flags, *["--no-half-reifications"] * (self.version < SOUND_HALF_REIFICATION)]
        library = Path(json.loads(run(executable, "--config-dirs").stdout)["mznStdlibDir"], "std")
        self.declarers = defaultdict(set)
        for file in {*INCLUDE.findall((library / "globals.mzn").read_text()), *UNLISTED}:
            for name in DECLARATION.findall((library / file).read_text()):
                self.declarers[name].add(file)

    @cached_property
    def has_regular_expressions(self):
        """They need a MiniZinc that was built with Gecode."""
        try:
            return bool(self.compile('var 1..2: x; constraint regular([x], "1");'))
        except Refused:
            return False

    def with_includes(self, text):
        """Including all the globals would more than double the time to compile."""
        files = {file for name in CALL.findall(text) for file in self.declarers.get(name, ())}
        files |= {other for file in files for other in FORGOTTEN.get(file, ())}
        return "".join(f'include "{file}";\n' for file in sorted(files)) + text

    def compile(self, text):
        flags = ("--solver", ROOT / "solver.msc", "-c", "--output-fzn-to-stdout", "--no-output-ozn")
        result = self._run(text, *flags)
        if "simplify_bool_constraint" in result.stderr:  # an assertion in MiniZinc's own optimiser
            result = self._run(text, *flags, "-O0")
        if result.returncode != 0:
            complaints = re.findall(r"^.*(?:rror|ssertion).*", result.stderr, re.MULTILINE)
            raise Refused(complaints[0][:200] if complaints else f"status {result.returncode}")
        return result.stdout

    def rows_from_gecode(self, text):
        """All solutions, or all improvements, with MiniZinc's own decompositions."""
        result = self._run(text, "--solver", "gecode", "-G", "std", "-a", "--time-limit", 5000)
        if not re.search("^=====(=====|UNSAT)", result.stdout, re.MULTILINE):
            raise Refused("no complete answer")
        return [tuple(json.loads(line)) for line in result.stdout.splitlines() if line[:1] == "["]

    def _run(self, text, *flags):
        try:
            command = (self.executable, "--input-from-stdin", *self.flags, *flags)
            return run(*command, input=self.with_includes(text))
        except subprocess.TimeoutExpired:
            raise Refused("timed out") from None
