"""Names stay text in every form of report."""

import csv
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from bench_support import comparison_of, result

from fzn_hcsp.tools.bench import tables

INSTANCE = '=1+1,"><script>alert(1)</script>$\\frac$|'
SOLVER = "@SUM(1);<img src=x onerror=alert(1)>"
COMPARISON = comparison_of(
    result(SOLVER, "optimal", -3, instance=INSTANCE, family="<u>", trace=[(0, 1), (0.5, -3)]),
    result("\x1b[2J\n\udcff", "error", instance=INSTANCE, message="</td><iframe>"),
)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.images, self.texts = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            self.images.append(dict(attributes))

    def handle_data(self, data):
        self.texts.append(data)


def test_the_page():
    pytest.importorskip("matplotlib")
    from fzn_hcsp.tools.bench.page import render

    page = Page(render(COMPARISON).encode().decode())
    assert not page.tags & {"script", "iframe", "u"}
    assert [sorted(image) for image in page.images] == [["alt", "src"]] * 3
    assert {INSTANCE, SOLVER, "<u>", "error: </td><iframe>"} <= set(page.texts)


def test_the_scatter_plots_axes_name_the_solvers():
    pytest.importorskip("matplotlib")
    from fzn_hcsp.tools.bench.plots import scatter

    names = "<b>&$\\frac$", "\u89e3\x1b"
    svg = scatter(comparison_of(*(result(name, "sat") for name in names)), 1)
    texts = set(ElementTree.fromstring(svg).itertext())
    assert {f"1: {names[0]} (s)", "2: \u89e3\\x1b (s)"} <= texts


def test_csv(tmp_path):
    tables.write_csv(tables.runs(COMPARISON), tmp_path / "runs.csv")
    first, second = csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())
    assert (first["Instance"], first["Solver"]) == ("'" + INSTANCE, "'" + SOLVER)
    assert (first["Value"], first["Complete"]) == ("-3", "1.0")
    assert second["Solver"] == r"\x1b[2J\n\udcff"


def test_markdown():
    lines = tables.markdown(tables.faults(COMPARISON)).split("\n")
    assert [line.replace(r"\|", "").count("|") for line in lines] == [4, 4, 4]
    assert all(line.isprintable() and "<" not in line.replace(r"\<", "") for line in lines)


def test_families_end_with_all():
    runs = [
        result(solver, "sat", seconds=seconds, instance=family, family=family)
        for solver, family, seconds in [
            ("a", "p", 0.5),
            ("b", "p", 1),
            ("a", "q", 3.5),
            ("b", "q", 1),
        ]
    ]
    rows = [list(map(tables.text_of, row)) for row in tables.by_family(comparison_of(*runs)).rows]
    assert rows == [
        ["p", "0.50", "1.00", "0.50"],
        ["q", "3.50", "1.00", "3.50"],
        ["All", "1.50", "1.00", "1.50"],
    ]
