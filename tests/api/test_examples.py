"""The Python examples, run as a user would. What they print is checked against their own data."""

import re
import runpy
import sys
from itertools import pairwise

import numpy as np
import pytest

from support.commands import ROOT, run


def printed(name, *arguments):
    """Its lines, and its definitions."""
    path = ROOT / "examples" / name
    result = run(sys.executable, path, *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.splitlines(), runpy.run_path(str(path))


def test_the_flexible_job_shop():
    (heading, *rows), example = printed("flexible_job_shop.py")
    assert heading == "Makespan 18"
    for job, operations in example["JOBS"].items():
        bars = sorted(
            (*bar.span(), machine)
            for machine, chart in map(str.split, rows)
            for bar in re.finditer(f"{job}{job.lower()}*", chart)
        )
        assert all(first[1] <= second[0] for first, second in pairwise(bars))
        for (start, end, machine), times in zip(bars, operations, strict=True):
            assert end - start == times[machine] and end <= 18


def test_the_gantt_chart_is_drawn(tmp_path):
    pytest.importorskip("matplotlib")
    example = runpy.run_path(str(ROOT / "examples" / "flexible_job_shop.py"))
    example["draw_chart"]([example["Bar"]("B", "drill", 2, 5)], tmp_path / "gantt.svg")
    assert {"B", "drill"} <= set(re.findall(r"<!-- (.*) -->", (tmp_path / "gantt.svg").read_text()))


def test_the_nurse_roster():
    (heading, *lines), example = printed("nurse_roster.py")
    rows = [line[10:] for line in lines[:12]]
    works = np.array([[[day == shift for shift in "ELN"] for day in row] for row in rows])
    assert (works.sum(axis=0) == example["NEEDED"]).all()
    assert not any(re.search("NE|[ELN]{6}", row) for row in rows)
    refused = sum(rows[n][day] != "." for n, days in example["DAYS_OFF"].items() for day in days)
    split = sum((row[d] == ".") != (row[d + 1] == ".") for row in rows for d in (5, 12))
    assert len(lines[12:]) == refused + split and refused > 0
    cost = (example["COSTS"] * works).sum() + 5 * np.ptp(works.sum(axis=(1, 2)))
    assert heading == f"OPTIMAL, at a cost of {cost + 20 * refused + 4 * split}"


def test_the_vehicle_routing():
    (heading, *lines), example = printed("vehicle_routing.py")
    routes = [list(map(int, line.partition(",")[0].split(" -> "))) for line in lines]
    assert len(routes) <= 3 and all(route[0] == route[-1] == 0 for route in routes)
    assert sorted(place for route in routes for place in route[1:-1]) == list(range(1, 11))
    assert all(sum(example["PLACES"][place][1] for place in route) <= 20 for route in routes)
    assert sum(example["distance"](*arc) for route in routes for arc in pairwise(route)) == 434
    assert heading == "OPTIMAL, with a length of 434"
