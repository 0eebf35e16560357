"""mypy sees across compiled modules, through the stubs that scripts/cimport_stubs.py writes."""

import re
import shutil
import sys

import pytest

from support.commands import ROOT, run

HEADER = """\
cimport cython
from libc.math cimport floor
from libc.stdint cimport uint8_t

from fzn_hcsp.native cimport i64, vector

ctypedef i64* Row

cdef enum:
    WIDTH = 2

cdef enum Side:
    LEFT, RIGHT

cdef struct Point:
    i64 x, y
    uint8_t[WIDTH] marks
    vector[vector[i64]] rows

cdef class Counter:
    cdef i64 total
    cdef void add(self, i64 amount) noexcept

    @cython.final
    cdef inline bint exceeds(self, const Point* point, i64 margin=0) noexcept:
        return self.total > point.x + margin

cdef class Tally(Counter):
    pass

cdef i64 twice(i64 number) noexcept

cdef inline (i64, bint) first(Row row) noexcept:
    return row[0], True
"""
MODULE = """\
from cython.cimports.fzn_hcsp.counter import Point


class Counter:
    total: int

    def add(self, amount: int) -> None:
        self.total += amount


class Tally(Counter):
    def is_past(self, point: Point) -> bool:
        return self.exceeds(point)


def twice(number: int) -> int:
    return 2 * number
"""
PREAMBLE = """\
from cython.cimports.fzn_hcsp.counter import Point, Row, Side, Tally, first, twice
from cython.cimports.fzn_hcsp.native import sort
def use(tally: Tally, point: Point, row: Row) -> None:
"""
RIGHT = [
    "tally.add(twice(point.x + point.marks[Side.LEFT]))",
    "tally.exceeds(point) or tally.exceeds(point, first(row)[0])",
    "sort(point.rows[0].begin(), point.rows[0].end())",
]
WRONG = {
    "twice('1')": "arg-type",
    "tally.add()": "call-arg",
    "tally.exceeds(point.x)": "arg-type",
    "point.z": "attr-defined",
    "Side.MIDDLE": "attr-defined",
    "point.rows.push_back(1)": "arg-type",
    "first(point)": "arg-type",
}


@pytest.fixture
def project(tmp_path):
    """A fresh clone, with one small compiled module."""
    for name in "pyproject.toml", "scripts/cimport_stubs.py", "fzn_hcsp/native.pxd":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "typings", tmp_path / "typings", ignore=shutil.ignore_patterns("cimp*"))
    package = tmp_path / "fzn_hcsp"
    (package / "__init__.py").touch()
    (package / "counter.pxd").write_text(HEADER)
    (package / "counter.py").write_text(MODULE)
    return tmp_path


def faults(project, lines):
    """The code of mypy's error for each of the lines that has one."""
    source = PREAMBLE + "".join(f"    {line}\n" for line in lines)
    (project / "fzn_hcsp" / "user.py").write_text(source)
    result = run(sys.executable, "-m", "mypy", cwd=project)
    assert result.stderr == ""
    found = re.findall(r"(?m)^(\S+):(\d+): error: .*\[(\S+)\]$", result.stdout)
    assert {file for file, _, _ in found} <= {"fzn_hcsp/user.py"}, result.stdout
    return {source.splitlines()[int(line) - 1].strip(): code for _, line, code in found}


def test_wrong_uses_are_caught_and_the_stubs_follow_the_header(project):
    assert faults(project, [*RIGHT, *WRONG]) == WRONG

    header = project / "fzn_hcsp" / "counter.pxd"
    header.write_text(HEADER.replace("i64 x, y", "i64 x, z"))
    assert faults(project, ["point.y", "point.z"]) == {"point.y": "attr-defined"}

    header.unlink()
    (project / "fzn_hcsp" / "counter.py").unlink()
    assert faults(project, ["pass"])[PREAMBLE.splitlines()[0]].startswith("import-")


def test_a_broken_header_is_reported_with_its_line(project):
    (project / "fzn_hcsp" / "counter.pxd").write_text("cdef struct Point:\n    int x y\n")
    result = run(sys.executable, "-m", "mypy", cwd=project)
    assert result.returncode == 2
    assert "fzn_hcsp/counter.pxd:2: error: " in result.stdout + result.stderr
